// The types of each method's request and response, which follow from its name.
import '../../codec/all-schemas.ts';
import { findMessageType, type MessageType } from '../../codec/protobuf.ts';
import type { Query } from '../../codec/queries.ts';
import { PATHS } from './paths.ts';

export interface Method extends Query<unknown, unknown> {
  readonly service: string;
  readonly name: string;
  readonly rest: readonly { readonly verb: 'GET' | 'POST'; readonly template: string }[];
}

const OTHER_RESPONSES: Record<string, string> = {
  '/portcullis.chain.v1.Query/Validators': 'Validators',
  '/portcullis.capability.v1.Query/Authority': 'QueryHoldingsResponse',
};

function typeIn(service: string, ...names: string[]): MessageType<unknown> {
  const type = names.map((name) => findMessageType(`/${service.replace(/\w+$/, name)}`)).find(Boolean);
  if (type === undefined) throw new Error(`${service} has no schema ${names.join(' or ')}`);
  return type;
}

export const METHODS: readonly Method[] = Object.entries(PATHS).flatMap(([service, [prefix, methods]]) =>
  Object.entries(methods).map(([name, paths]) => {
    const path = `/${service}/${name}`;
    return {
      path,
      service,
      name,
      request: typeIn(service, `Query${name}Request`, `${name}Request`),
      response: typeIn(service, OTHER_RESPONSES[path] ?? `Query${name}Response`, `${name}Response`),
      rest: [paths].flat().map((text) => ({
        verb: text.startsWith('POST ') ? 'POST' : 'GET',
        template: `${prefix}/${text.replace('POST ', '')}`,
      })),
    };
  }),
);
