// What reflection serves, and the .proto files that the package ships. Both are made from the codec's schemas.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ALL_SCHEMAS } from '../../codec/all-schemas.ts';
import { describeSchemas, type DescribedMethod, type Description } from '../../codec/protobuf-descriptors.ts';
import { protoSource } from '../../codec/protobuf-source.ts';
import { findMessageType } from '../../codec/protobuf.ts';
import { REFLECTIONS } from '../../codec/schemas/reflection.ts';
import { METHODS } from './methods.ts';

/** No client sees what a node says to its engine, or what the dev engine stores. */
const TYPES = ALL_SCHEMAS.filter(({ name }) => !/^(tendermint\.abci|portcullis\.engine)\./.test(name));
const isOwn = (name: string): boolean => name.startsWith('portcullis.');

/** Code generators find a chain's messages in services named Msg, though nobody can call those. */
const MESSAGES = TYPES.flatMap((request): DescribedMethod[] => {
  const [, packageName, name] = /^(portcullis\..*)\.Msg(\w+)$/.exec(request.name) ?? [];
  const response = findMessageType(`${request.typeUrl}Response`);
  return name && response ? [{ service: `${packageName}.Msg`, name, request, response }] : [];
});

/** Those that can be called. */
export const SERVICES: readonly string[] = [
  ...new Set([...METHODS, ...REFLECTIONS].map(({ service }) => service)),
].sort();

let served: Description | undefined;

export function servedFiles(): Description {
  return (served ??= describeSchemas(TYPES, [...METHODS, ...MESSAGES, ...REFLECTIONS]));
}

/** Portcullis's own, and as much of what they import as they need. Every compiler has Google's. */
export function writeProtoFiles(directory: string): void {
  const { files } = describeSchemas(
    TYPES.filter(({ name }) => isOwn(name)),
    [...METHODS.filter(({ service }) => isOwn(service)), ...MESSAGES],
  );
  const restOf = (path: string): string | undefined =>
    METHODS.find((method) => method.path === path)
      ?.rest.map(({ verb, template }) => `${verb} ${template}`)
      .join(', ');
  for (const file of files.filter(({ name }) => !name.startsWith('google/'))) {
    const heading = isOwn(file.package)
      ? "Made from the schemas of Portcullis's codec. Do not edit."
      : "Only the types that Portcullis's files need. The whole file can take this one's place.";
    const path = join(directory, file.name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, protoSource(file, heading, restOf));
  }
}
