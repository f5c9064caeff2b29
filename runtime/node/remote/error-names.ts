// A node reports a failure by number, and its name is known only once its codespace is loaded.
import '../../chain/authz/errors.ts';
import '../../chain/feegrant/errors.ts';
import '../../clients/celestia/errors.ts';
import '../../clients/tendermint/errors.ts';
import '../../ibc/client/errors.ts';
import '../../ibc/commitment/errors.ts';
import '../../ibc/errors.ts';
import '../../ibc/identifiers.ts';
import '../../ibc/v2/errors.ts';
