import { methodToWire } from '../../codec/methods.ts';
import * as schemas from '../../codec/schemas/module.ts';
import { paginate } from '../../store/paging.ts';
import type { MessageRoute, QueryRoute, Routes } from '../../store/routes.ts';
import { messageRoutes, queryRoutes, restrictTo } from '../../store/routing.ts';
import { parseCoins } from '../bank/coins.ts';
import { readAuthority } from '../params/params.ts';
import { storeCode, storedCode } from './code.ts';
import { readRuling, ruleOnCode, rulingRecords, withEngine } from './engines.ts';
import { deploy, setAdmin, setPaused, upgrade } from './lifecycle.ts';
import { listMethods } from './methods.ts';
import { readPolicy, setPolicy } from './policy.ts';
import { moduleRecords, requireRecord } from './registry.ts';
import { remove } from './removal.ts';
import type { Services } from './services.ts';

const MODULE_SERVICE = '/portcullis.module.v1.Query';

function messages(services: Services): MessageRoute[] {
  return messageRoutes(schemas, 'sender', {
    MsgDeploy: (context, message) => deploy(services, context, message),
    MsgStoreCode: (context, { sender, code }) => ({ codeHash: storeCode(services, context, sender, code) }),
    MsgExecute(context, message) {
      const call = { ...message, funds: parseCoins(message.funds) };
      const result = services.invoker.execute(context, call);
      context.emit('execute', { module_name: message.module, method: message.method });
      return { result };
    },
    MsgUpgrade: (context, message) => upgrade(services, context, message),
    MsgSetAdmin: (context, { sender, module, admin }) => setAdmin(services, context, sender, module, admin),
    MsgPause: (context, { sender, module }) => setPaused(services, context, sender, module, true),
    MsgResume: (context, { sender, module }) => setPaused(services, context, sender, module, false),
    MsgRemove: (context, message) => ({ cleared: remove(services, context, message) }),
  });
}

function policyMessages(services: Services): MessageRoute[] {
  return messageRoutes(schemas, 'authority', {
    MsgSetPolicy: (context, { policy }) => setPolicy(services, context, policy),
    MsgApproveCode: (context, { codeHash }) => ruleOnCode(services, context, { codeHash, approved: true }),
    MsgWithdrawCode: (context, { codeHash }) => ruleOnCode(services, context, { codeHash, approved: false }),
  });
}

function queries(services: Services): QueryRoute[] {
  return queryRoutes(MODULE_SERVICE, schemas, {
    Module: (context, { name }) => ({ module: withEngine(services, context, requireRecord(context, name)) }),
    Modules(context, request) {
      const page = paginate(moduleRecords(context), request.pagination, (_key, value) =>
        schemas.Module.decode(value),
      );
      const modules = page.items.map((module) => withEngine(services, context, module));
      return { modules, pagination: page.pagination };
    },
    Code: (context, { codeHash }) => ({ code: storedCode(context, codeHash).code }),
    Call: (context, request) => ({
      result: services.invoker.query(context, request.module, request.method, request.args),
      gasUsed: BigInt(context.gas.used),
    }),
    Methods: (context, { module }) => ({ methods: listMethods(services, context, module).map(methodToWire) }),
    Policy: (context) => ({ policy: readPolicy(context) }),
    Rulings(context, request) {
      const page = paginate(rulingRecords(context), request.pagination, readRuling);
      return { rulings: page.items, pagination: page.pagination };
    },
  });
}

export function moduleRoutes(services: Services): Routes {
  return {
    messages: [...messages(services), ...restrictTo(readAuthority, policyMessages(services))],
    queries: queries(services),
  };
}
