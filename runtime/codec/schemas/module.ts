// `args` and `result` are one MessagePack value each. Empty `args` stand for undefined.
import { enumeration, message, type Infer } from '../protobuf.ts';
import { Coin, PageRequest, PageResponse } from './base.ts';

export const ModuleStatus = enumeration('portcullis.module.v1.ModuleStatus', {
  STATUS_ACTIVE: 0,
  STATUS_PAUSED: 1,
  STATUS_REMOVED: 2,
});

export const Module = message('portcullis.module.v1.Module', {
  name: [1, 'string'],
  address: [2, 'string'],
  /** Empty if no one can change the module. */
  admin: [3, 'string'],
  creator: [4, 'string'],
  /** SHA-256 of the code, in hexadecimal. */
  codeHash: [5, 'string'],
  codeSize: [6, 'uint32'],
  status: [7, ModuleStatus],
  /** Then only the authority can resume it. */
  pausedByAuthority: [8, 'bool'],
  /**
   * `interpreter` or `jit`. A query gives the one that runs it now. The store has the one that it was uploaded for,
   * where empty means `jit`.
   */
  engine: [9, 'string'],
  /** Its upload asked for the interpreter, or `jit` refused it. Approving its code does not move it. */
  interpreterOnly: [10, 'bool'],
});
export type Module = Infer<typeof Module>;

export const Deployers = enumeration('portcullis.module.v1.Deployers', {
  DEPLOYERS_ANYONE: 0,
  DEPLOYERS_LIST: 1,
  DEPLOYERS_AUTHORITY: 2,
});
/** What genesis and the kits call them, in the order of their numbers. */
export const DEPLOYER_KINDS = ['anyone', 'list', 'authority'] as const;

/** Those whose uploads may run on `jit`, beside the authority. It gives no right to upload. */
export const JitPolicy = message('portcullis.module.v1.JitPolicy', { addresses: [1, 'string', 'repeated'] });

/** Who may upload code, to deploy or to upgrade. The authority always may. */
export const Policy = message('portcullis.module.v1.Policy', {
  deployers: [1, Deployers],
  addresses: [2, 'string', 'repeated'],
  /** Left out of MsgSetPolicy, as by a client that does not know of it, it stays as it is. */
  jit: [3, JitPolicy],
});
export type Policy = Infer<typeof Policy>;

/** The authority's last word on some code. */
export const Ruling = message('portcullis.module.v1.Ruling', {
  codeHash: [1, 'string'],
  /** False if it was withdrawn. */
  approved: [2, 'bool'],
});
export type Ruling = Infer<typeof Ruling>;

export const BankGrant = message('portcullis.module.v1.BankGrant', {
  /** What the module finds it under, with `ctx.caps.get`. */
  name: [1, 'string'],
  /** It may mint and burn the denominations that start with this. Empty for none. */
  mintPrefix: [2, 'string'],
  /** It may fill and draw on the escrow accounts of this port's channels. Empty for none. */
  escrowPort: [3, 'string'],
});

/** What only the authority can give. */
export const Grants = message('portcullis.module.v1.Grants', {
  /** Each is a port, or a pattern such as `icacontroller-*`. */
  ports: [1, 'string', 'repeated'],
  bank: [2, BankGrant, 'repeated'],
  addressSpaces: [3, 'string', 'repeated'],
});
export type Grants = Infer<typeof Grants>;

export const MsgDeploy = message('portcullis.module.v1.MsgDeploy', {
  sender: [1, 'string'],
  name: [2, 'string'],
  code: [3, 'string'],
  args: [4, 'bytes'],
  funds: [5, Coin, 'repeated'],
  admin: [6, 'string'],
  grants: [7, Grants],
  /** `interpreter` or `jit`. Empty for the fastest that the sender may use for this code. */
  engine: [8, 'string'],
  /** Of stored code, in the place of `code`. */
  codeHash: [9, 'string'],
});
export type MsgDeploy = Infer<typeof MsgDeploy>;

export const MsgDeployResponse = message('portcullis.module.v1.MsgDeployResponse', {
  address: [1, 'string'],
  codeHash: [2, 'string'],
  engine: [3, 'string'],
});

/** Stores code for later deployments and upgrades to name. */
export const MsgStoreCode = message('portcullis.module.v1.MsgStoreCode', {
  sender: [1, 'string'],
  code: [2, 'string'],
});
export const MsgStoreCodeResponse = message('portcullis.module.v1.MsgStoreCodeResponse', {
  codeHash: [1, 'string'],
});

export const MsgExecute = message('portcullis.module.v1.MsgExecute', {
  sender: [1, 'string'],
  module: [2, 'string'],
  method: [3, 'string'],
  args: [4, 'bytes'],
  funds: [5, Coin, 'repeated'],
});

export const MsgExecuteResponse = message('portcullis.module.v1.MsgExecuteResponse', {
  result: [1, 'bytes'],
});

export const MsgUpgrade = message('portcullis.module.v1.MsgUpgrade', {
  sender: [1, 'string'],
  module: [2, 'string'],
  code: [3, 'string'],
  args: [4, 'bytes'],
  /** As in MsgDeploy. The engine of the earlier code counts for nothing. */
  engine: [5, 'string'],
  codeHash: [6, 'string'],
});
export type MsgUpgrade = Infer<typeof MsgUpgrade>;

export const MsgUpgradeResponse = message('portcullis.module.v1.MsgUpgradeResponse', {
  codeHash: [1, 'string'],
  engine: [2, 'string'],
});

export const MsgSetAdmin = message('portcullis.module.v1.MsgSetAdmin', {
  sender: [1, 'string'],
  module: [2, 'string'],
  admin: [3, 'string'],
});
export const MsgSetAdminResponse = message('portcullis.module.v1.MsgSetAdminResponse', {});

export const MsgPause = message('portcullis.module.v1.MsgPause', {
  sender: [1, 'string'],
  module: [2, 'string'],
});
export const MsgPauseResponse = message('portcullis.module.v1.MsgPauseResponse', {});

export const MsgResume = message('portcullis.module.v1.MsgResume', {
  sender: [1, 'string'],
  module: [2, 'string'],
});
export const MsgResumeResponse = message('portcullis.module.v1.MsgResumeResponse', {});

export const MsgRemove = message('portcullis.module.v1.MsgRemove', {
  sender: [1, 'string'],
  module: [2, 'string'],
  /** Gets the module's balance. */
  recipient: [3, 'string'],
  /** Of further accounts of the module's to empty, beside those that it holds handles for. */
  labels: [4, 'string', 'repeated'],
});
export type MsgRemove = Infer<typeof MsgRemove>;

export const MsgRemoveResponse = message('portcullis.module.v1.MsgRemoveResponse', {
  /** False if funds, claims or data are left. The module is gone all the same; send the message again. */
  cleared: [1, 'bool'],
});

export const MsgSetPolicy = message('portcullis.module.v1.MsgSetPolicy', {
  authority: [1, 'string'],
  policy: [2, Policy, 'required'],
});
export const MsgSetPolicyResponse = message('portcullis.module.v1.MsgSetPolicyResponse', {});

export const MsgApproveCode = message('portcullis.module.v1.MsgApproveCode', {
  authority: [1, 'string'],
  codeHash: [2, 'string'],
});
export const MsgApproveCodeResponse = message('portcullis.module.v1.MsgApproveCodeResponse', {});

export const MsgWithdrawCode = message('portcullis.module.v1.MsgWithdrawCode', {
  authority: [1, 'string'],
  codeHash: [2, 'string'],
});
export const MsgWithdrawCodeResponse = message('portcullis.module.v1.MsgWithdrawCodeResponse', {});

export const QueryModuleRequest = message('portcullis.module.v1.QueryModuleRequest', { name: [1, 'string'] });
export const QueryModuleResponse = message('portcullis.module.v1.QueryModuleResponse', {
  module: [1, Module, 'required'],
});

export const QueryModulesRequest = message('portcullis.module.v1.QueryModulesRequest', {
  pagination: [1, PageRequest],
});
export const QueryModulesResponse = message('portcullis.module.v1.QueryModulesResponse', {
  modules: [1, Module, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryCodeRequest = message('portcullis.module.v1.QueryCodeRequest', { codeHash: [1, 'string'] });
export const QueryCodeResponse = message('portcullis.module.v1.QueryCodeResponse', { code: [1, 'string'] });

export const QueryCallRequest = message('portcullis.module.v1.QueryCallRequest', {
  module: [1, 'string'],
  method: [2, 'string'],
  args: [3, 'bytes'],
});
export const QueryCallResponse = message('portcullis.module.v1.QueryCallResponse', {
  result: [1, 'bytes'],
  gasUsed: [2, 'uint64'],
});

/** What a module says of one of its methods. */
export const Method = message('portcullis.module.v1.Method', {
  /** `execute`, `flow`, `query`, `init`, `migrate` or `callback`. */
  kind: [1, 'string'],
  name: [2, 'string'],
  /** Of its argument, in JSON. Empty if it declares none. */
  schema: [3, 'string'],
  anyFunds: [4, 'bool'],
  /** Those that it takes, unless it takes any. */
  denoms: [5, 'string', 'repeated'],
  /** The denominations depend on the module's state. */
  fundsVary: [6, 'bool'],
});
export type Method = Infer<typeof Method>;

export const QueryMethodsRequest = message('portcullis.module.v1.QueryMethodsRequest', {
  module: [1, 'string'],
});
export const QueryMethodsResponse = message('portcullis.module.v1.QueryMethodsResponse', {
  methods: [1, Method, 'repeated'],
});

export const QueryPolicyRequest = message('portcullis.module.v1.QueryPolicyRequest', {});
export const QueryPolicyResponse = message('portcullis.module.v1.QueryPolicyResponse', {
  policy: [1, Policy, 'required'],
});

export const QueryRulingsRequest = message('portcullis.module.v1.QueryRulingsRequest', {
  pagination: [1, PageRequest],
});
export const QueryRulingsResponse = message('portcullis.module.v1.QueryRulingsResponse', {
  rulings: [1, Ruling, 'repeated'],
  pagination: [2, PageResponse],
});
