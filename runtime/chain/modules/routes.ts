import { fromUtf8 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { methodToWire } from '../../codec/methods.ts';
import type { MessageType } from '../../codec/protobuf.ts';
import * as schemas from '../../codec/schemas/module.ts';
import { restrictTo } from '../../ibc/client/routes.ts';
import type { Context } from '../../store/context.ts';
import { paginate } from '../../store/paging.ts';
import {
  messageRoute,
  queryRoute,
  type MessageRoute,
  type QueryRoute,
  type Routes,
} from '../../store/routes.ts';
import { parseCoins } from '../bank/coins.ts';
import { readAuthority } from '../params/params.ts';
import { storeCode } from './code.ts';
import { readRuling, ruleOnCode, rulingRecords, withEngine } from './engines.ts';
import { deploy, setAdmin, setPaused, upgrade } from './lifecycle.ts';
import { listMethods } from './methods.ts';
import { readPolicy, setPolicy } from './policy.ts';
import { findCode, moduleRecords, requireRecord } from './registry.ts';
import { remove } from './removal.ts';
import type { Services } from './services.ts';

export const MODULE_SERVICE = '/portcullis.module.v1.Query';

const bySender = ({ sender }: { sender: string }): string => sender;

function messages(services: Services): MessageRoute[] {
  return [
    messageRoute(schemas.MsgDeploy, schemas.MsgDeployResponse, bySender, (context, message) =>
      deploy(services, context, message),
    ),
    messageRoute(
      schemas.MsgStoreCode,
      schemas.MsgStoreCodeResponse,
      bySender,
      (context, { sender, code }) => ({ codeHash: storeCode(services, context, sender, code) }),
    ),
    messageRoute(schemas.MsgExecute, schemas.MsgExecuteResponse, bySender, (context, message) => {
      const call = {
        ...message,
        funds: parseCoins(message.funds),
      };
      const result = services.invoker.execute(context, call);
      context.emit('execute', { module_name: message.module, method: message.method });
      return { result };
    }),
    messageRoute(schemas.MsgUpgrade, schemas.MsgUpgradeResponse, bySender, (context, message) =>
      upgrade(services, context, message),
    ),
    messageRoute(
      schemas.MsgSetAdmin,
      schemas.MsgSetAdminResponse,
      bySender,
      (context, { sender, module, admin }) => {
        setAdmin(services, context, sender, module, admin);
        return {};
      },
    ),
    messageRoute(schemas.MsgPause, schemas.MsgPauseResponse, bySender, (context, { sender, module }) => {
      setPaused(services, context, sender, module, true);
      return {};
    }),
    messageRoute(schemas.MsgResume, schemas.MsgResumeResponse, bySender, (context, { sender, module }) => {
      setPaused(services, context, sender, module, false);
      return {};
    }),
    messageRoute(schemas.MsgRemove, schemas.MsgRemoveResponse, bySender, (context, message) => ({
      cleared: remove(services, context, message),
    })),
  ];
}

function policyMessages(services: Services): MessageRoute[] {
  const route = <Request extends { authority: string }>(
    request: MessageType<Request>,
    response: MessageType<object>,
    handle: (context: Context, message: Request) => void,
  ): MessageRoute =>
    restrictTo(
      readAuthority,
      messageRoute(
        request,
        response,
        ({ authority }) => authority,
        (context, message) => (handle(context, message), {}),
      ),
    );
  return [
    route(schemas.MsgSetPolicy, schemas.MsgSetPolicyResponse, (context, { policy }) =>
      setPolicy(services, context, policy),
    ),
    route(schemas.MsgApproveCode, schemas.MsgApproveCodeResponse, (context, { codeHash }) =>
      ruleOnCode(services, context, { codeHash, approved: true }),
    ),
    route(schemas.MsgWithdrawCode, schemas.MsgWithdrawCodeResponse, (context, { codeHash }) =>
      ruleOnCode(services, context, { codeHash, approved: false }),
    ),
  ];
}

function queries(services: Services): QueryRoute[] {
  return [
    queryRoute(
      `${MODULE_SERVICE}/Module`,
      schemas.QueryModuleRequest,
      schemas.QueryModuleResponse,
      (context, { name }) => ({
        module: withEngine(services, context, requireRecord(context, name)),
      }),
    ),
    queryRoute(
      `${MODULE_SERVICE}/Modules`,
      schemas.QueryModulesRequest,
      schemas.QueryModulesResponse,
      (context, request) => {
        const page = paginate(moduleRecords(context), request.pagination, (_key, value) =>
          schemas.Module.decode(value),
        );
        const modules = page.items.map((module) => withEngine(services, context, module));
        return { modules, pagination: page.pagination };
      },
    ),
    queryRoute(
      `${MODULE_SERVICE}/Code`,
      schemas.QueryCodeRequest,
      schemas.QueryCodeResponse,
      (context, { codeHash }) => ({
        code: fromUtf8(
          findCode(context, codeHash.toLowerCase()) ??
            fail('NOT_FOUND', `no code has the hash ${quote(codeHash)}`),
        ),
      }),
    ),
    queryRoute(
      `${MODULE_SERVICE}/Call`,
      schemas.QueryCallRequest,
      schemas.QueryCallResponse,
      (context, request) => ({
        result: services.invoker.query(context, request.module, request.method, request.args),
        gasUsed: BigInt(context.gas.used),
      }),
    ),
    queryRoute(
      `${MODULE_SERVICE}/Methods`,
      schemas.QueryMethodsRequest,
      schemas.QueryMethodsResponse,
      (context, { module }) => ({
        methods: listMethods(services, context, module).map(methodToWire),
      }),
    ),
    queryRoute(
      `${MODULE_SERVICE}/Policy`,
      schemas.QueryPolicyRequest,
      schemas.QueryPolicyResponse,
      (context) => ({
        policy: readPolicy(context),
      }),
    ),
    queryRoute(
      `${MODULE_SERVICE}/Rulings`,
      schemas.QueryRulingsRequest,
      schemas.QueryRulingsResponse,
      (context, request) => {
        const page = paginate(rulingRecords(context), request.pagination, readRuling);
        return { rulings: page.items, pagination: page.pagination };
      },
    ),
  ];
}

export function moduleRoutes(services: Services): Routes {
  return { messages: [...messages(services), ...policyMessages(services)], queries: queries(services) };
}
