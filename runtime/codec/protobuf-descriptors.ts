// Describes schemas as protoc would, had they been written in .proto files: one file for each package.
import type { EnumType } from './protobuf-fields.ts';
import { fieldsOf } from './protobuf-json.ts';
import { MessageType, type Field } from './protobuf.ts';
import { FileDescriptor, type FieldDescriptor, type MessageDescriptor } from './schemas/reflection.ts';

export interface DescribedMethod {
  readonly service: string;
  readonly name: string;
  readonly request: MessageType<unknown>;
  readonly response: MessageType<unknown>;
  /** Both ways. */
  readonly isStreamed?: boolean;
}

export interface Description {
  /** Each comes after those that it imports. */
  readonly files: readonly FileDescriptor[];
  readonly byName: ReadonlyMap<string, FileDescriptor>;
  /** By the full name of a type, field, service or method. */
  readonly bySymbol: ReadonlyMap<string, FileDescriptor>;
}

/** The numbers of descriptor.proto. */
export const FIELD_TYPES = {
  int64: 3,
  uint64: 4,
  int32: 5,
  bool: 8,
  string: 9,
  message: 11,
  bytes: 12,
  uint32: 13,
  enum: 14,
  sfixed64: 16,
} as const;
export const LABELS = { single: 1, repeated: 3 } as const;

/**
 * By type or package. What Portcullis's own files import has the name that it has at home, so that they compile beside
 * the real files too.
 */
const FILE_NAMES: Record<string, string> = {
  'cosmos.base.query.v1beta1': 'pagination',
  'cosmos.base.v1beta1': 'coin',
  'google.protobuf': 'descriptor',
  'google.protobuf.Any': 'any',
  'google.protobuf.Duration': 'duration',
  'google.protobuf.Timestamp': 'timestamp',
  'ibc.core.client.v1.GenesisMetadata': 'genesis',
  'ibc.core.client.v1.GenesisState': 'genesis',
  'ibc.core.client.v1.IdentifiedGenesisMetadata': 'genesis',
  'tendermint.types.EvidenceParams': 'params',
};

const packageOf = (name: string): string => name.replace(/\.[A-Z].*/, '');
const ownerOf = (name: string): string => name.slice(0, name.lastIndexOf('.'));
const shortName = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
const namedType = ({ type, enumeration }: Field): MessageType<unknown> | EnumType | undefined =>
  typeof type === 'string' ? enumeration : type;

function fileNameOf(name: string): string {
  const words = packageOf(name).split('.');
  const base =
    FILE_NAMES[name] ?? FILE_NAMES[packageOf(name)] ?? words.findLast((word) => !/^v\d/.test(word));
  return `${words.join('/')}/${base}.proto`;
}

function describeMessage(type: MessageType<unknown>): MessageDescriptor {
  const oneofDecl: { name: string }[] = [];
  const field = [...fieldsOf(type)].map(([name, each]): FieldDescriptor => {
    const named = namedType(each);
    const isOptional = each.label === 'optional';
    return {
      name,
      number: each.number,
      label: each.label === 'repeated' ? LABELS.repeated : LABELS.single,
      type: FIELD_TYPES[typeof each.type !== 'string' ? 'message' : named ? 'enum' : each.type],
      typeName: named ? `.${named.name}` : '',
      // In proto3 a field has presence by being alone in a oneof.
      oneofIndex: isOptional ? oneofDecl.push({ name: `_${name}` }) - 1 : undefined,
      jsonName: name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()),
      proto3Optional: isOptional,
    };
  });
  return { name: shortName(type.name), field, nestedType: [], enumType: [], oneofDecl };
}

function inImportOrder(byName: ReadonlyMap<string, FileDescriptor>): FileDescriptor[] {
  const ordered = new Set<FileDescriptor>();
  const visit = (name: string, importers: readonly string[]): void => {
    if (importers.includes(name))
      throw new Error(`${[...importers, name].join(' imports ')}, which is a circle`);
    const file = byName.get(name) as FileDescriptor;
    if (ordered.has(file)) return;
    for (const imported of file.dependency.sort()) visit(imported, [...importers, name]);
    ordered.add(file);
  };
  for (const name of [...byName.keys()].sort()) visit(name, []);
  return [...ordered];
}

/** With every type that these lead to. */
export function describeSchemas(
  roots: readonly MessageType<unknown>[],
  methods: readonly DescribedMethod[],
): Description {
  const types = new Set<MessageType<unknown> | EnumType>([
    ...roots,
    ...methods.flatMap(({ request, response }) => [request, response]),
  ]);
  for (const type of types) {
    if (type instanceof MessageType)
      for (const named of type.fields.flatMap((field) => namedType(field) ?? [])) types.add(named);
  }

  const [byName, bySymbol] = [new Map<string, FileDescriptor>(), new Map<string, FileDescriptor>()];
  function declare(
    symbol: string,
    members: readonly string[],
    used: readonly { name: string }[],
  ): FileDescriptor {
    const name = fileNameOf(symbol);
    const file =
      byName.get(name) ?? FileDescriptor.create({ name, package: packageOf(symbol), syntax: 'proto3' });
    byName.set(name, file);
    for (const each of [symbol, ...members.map((member) => `${symbol}.${member}`)]) bySymbol.set(each, file);
    file.dependency = [...new Set([...file.dependency, ...used.map((type) => fileNameOf(type.name))])].filter(
      (other) => other !== name,
    );
    return file;
  }

  const messages = new Map<string, MessageDescriptor>();
  // By name, so that a message comes before those that are nested in it.
  for (const type of [...types].sort((left, right) => (left.name < right.name ? -1 : 1))) {
    const owner = messages.get(ownerOf(type.name));
    if (type instanceof MessageType) {
      const file = declare(
        type.name,
        [...fieldsOf(type).keys()],
        type.fields.flatMap((field) => namedType(field) ?? []),
      );
      const described = describeMessage(type);
      messages.set(type.name, described);
      (owner?.nestedType ?? file.messageType).push(described);
    } else {
      const file = declare(type.name, [], []);
      const value = Object.entries(type.values).map(([name, number]) => ({ name, number }));
      (owner ?? file).enumType.push({ name: shortName(type.name), value });
    }
  }
  for (const [service, own] of Map.groupBy(methods, (method) => method.service)) {
    const file = declare(
      service,
      own.map(({ name }) => name),
      own.flatMap(({ request, response }) => [request, response]),
    );
    const method = own.map(({ name, request, response, isStreamed = false }) => ({
      name,
      inputType: `.${request.name}`,
      outputType: `.${response.name}`,
      clientStreaming: isStreamed,
      serverStreaming: isStreamed,
    }));
    file.service.push({ name: shortName(service), method });
  }
  return { files: inImportOrder(byName), byName, bySymbol };
}
