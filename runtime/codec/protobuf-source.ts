// Writes a descriptor as the text of a .proto file.
import { FIELD_TYPES, LABELS } from './protobuf-descriptors.ts';
import type { EnumDescriptor, FileDescriptor, MessageDescriptor } from './schemas/reflection.ts';

const SCALAR_NAMES = new Map<number, string>(
  Object.entries(FIELD_TYPES).map(([name, number]) => [number, name]),
);

function block(head: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [`${head} {}`] : [`${head} {`, ...lines.map((line) => `  ${line}`), '}'];
}

const enumLines = ({ name, value }: EnumDescriptor): string[] =>
  block(
    `enum ${name}`,
    value.map((each) => `${each.name} = ${each.number};`),
  );

/** `noteOn` may give a comment for a method, by its path. */
export function protoSource(
  file: FileDescriptor,
  heading: string,
  noteOn: (path: string) => string | undefined,
): string {
  // Another package's type keeps its first dot, or `ibc.core` would be looked for inside this package.
  const nameOf = (type: string): string =>
    type.startsWith(`.${file.package}.`) ? type.slice(file.package.length + 2) : type;
  const messageLines = ({ name, enumType, nestedType, field }: MessageDescriptor): string[] =>
    block(`message ${name}`, [
      ...enumType.flatMap(enumLines),
      ...nestedType.flatMap(messageLines),
      ...field.map((each) => {
        const label = each.label === LABELS.repeated ? 'repeated ' : each.proto3Optional ? 'optional ' : '';
        return `${label}${nameOf(each.typeName) || SCALAR_NAMES.get(each.type)} ${each.name} = ${each.number};`;
      }),
    ]);
  const services = file.service.map((service) =>
    block(
      `service ${service.name}`,
      service.method.flatMap(({ name, inputType, outputType }) => {
        // To protoc a method hides a type of the same name.
        const [input, output] = [inputType, outputType].map((type) =>
          service.method.some((other) => other.name === nameOf(type)) ? type : nameOf(type),
        );
        const note = noteOn(`/${file.package}.${service.name}/${name}`);
        return [...(note ? [`// ${note}`] : []), `rpc ${name}(${input}) returns (${output});`];
      }),
    ),
  );
  const parts = [
    [`// ${heading}`, `syntax = "${file.syntax}";`],
    [`package ${file.package};`],
    file.dependency.map((name) => `import "${name}";`),
    ...services,
    ...file.enumType.map(enumLines),
    ...file.messageType.map(messageLines),
  ];
  return `${parts
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
