"""Uses a node through cosmpy, with every default left as it is, and prints what it saw as JSON."""

import json
import sys

from cosmpy.aerial.client import LedgerClient, NetworkConfig
from cosmpy.aerial.wallet import LocalWallet
from cosmpy.crypto.address import Address


def failure_of(action):
    try:
        action()
    except Exception as error:
        return {"type": type(error).__name__, "text": str(error)}
    return None


def use(url, chain_id, denom, gas_price, prefix, mnemonic, receiver):
    config = NetworkConfig(
        chain_id=chain_id,
        url=url,
        fee_minimum_gas_price=gas_price,
        fee_denomination=denom,
        staking_denomination=denom,
    )
    client = LedgerClient(config)
    wallet = LocalWallet.from_mnemonic(mnemonic, prefix)
    receiver = Address(receiver)

    before = client.query_bank_balance(receiver)
    sent = client.send_tokens(receiver, 1234, denom, wallet, memo="from cosmpy").wait_to_complete().response
    block = client.query_block(sent.height)
    staking = client.query_staking_summary(wallet.address())
    return {
        "address": str(wallet.address()),
        "chainId": client.query_chain_id(),
        "sdkVersion": str(client.query_node_info().cosmos_sdk_version),
        "blockGas": client.gas_strategy.block_gas_limit(),
        "validators": [validator.status.name for validator in client.query_validators()],
        "staked": staking.total_staked,
        "balance": [before, client.query_bank_balance(receiver)],
        "balances": [f"{coin.amount}{coin.denom}" for coin in client.query_bank_all_balances(receiver)],
        "sent": {"hash": sent.hash, "height": sent.height, "code": sent.code, "transfer": sent.events["transfer"]},
        "block": {"hashes": block.tx_hashes, "time": block.time.timestamp()},
        "sentAt": sent.timestamp.timestamp(),
        "unknownTransaction": failure_of(lambda: client.query_tx("00" * 32)),
        "tooMuch": failure_of(lambda: client.send_tokens(receiver, 10**30, denom, wallet)),
    }


print(json.dumps(use(**json.load(sys.stdin))))
