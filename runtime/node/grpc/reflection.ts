// gRPC's server reflection, by which a tool learns the methods and their types from the node.
import { quote } from '../../codec/errors.ts';
import type { Infer, Input } from '../../codec/protobuf.ts';
import { FileDescriptor, REFLECTIONS } from '../../codec/schemas/reflection.ts';
import { servedFiles, SERVICES } from '../services/descriptions.ts';
import { STATUS } from '../services/status.ts';

/** Answers the requests of one stream. */
export type Reflector = (request: Uint8Array) => Uint8Array;

type Version = (typeof REFLECTIONS)[number];
type Response = Input<Infer<Version['response']>>;

const notFound = (what: string): Response => ({
  errorResponse: { errorCode: STATUS.notFound, errorMessage: `the node has no ${what}` },
});

/** The file, and then all that it leads to which this stream has not had yet. */
function filesFrom(first: FileDescriptor, sent: Set<FileDescriptor>): Response {
  const files = new Set([first]);
  for (const file of files) {
    sent.add(file);
    for (const name of file.dependency) {
      const imported = servedFiles().byName.get(name) as FileDescriptor;
      if (!sent.has(imported)) files.add(imported);
    }
  }
  return {
    fileDescriptorResponse: { fileDescriptorProto: [...files].map((file) => FileDescriptor.encode(file)) },
  };
}

function answer(request: Infer<Version['request']>, sent: Set<FileDescriptor>): Response {
  const { byName, bySymbol } = servedFiles();
  const { fileByFilename: name, fileContainingSymbol: symbol, allExtensionNumbersOfType: extended } = request;
  if (request.listServices !== undefined)
    return { listServicesResponse: { service: SERVICES.map((service) => ({ name: service })) } };
  if (name !== undefined) {
    const file = byName.get(name);
    return file ? filesFrom(file, sent) : notFound(`file ${quote(name)}`);
  }
  if (symbol !== undefined) {
    const file = bySymbol.get(symbol);
    return file ? filesFrom(file, sent) : notFound(`symbol ${quote(symbol)}`);
  }
  if (extended !== undefined)
    return bySymbol.has(extended)
      ? { allExtensionNumbersResponse: { baseTypeName: extended } }
      : notFound(`type ${quote(extended)}`);
  if (request.fileContainingExtension !== undefined) return notFound('extensions');
  return {
    errorResponse: { errorCode: STATUS.invalidArgument, errorMessage: 'the request asks for nothing' },
  };
}

/** Undefined unless the path is reflection's. */
export function reflectorFor(path: string): Reflector | undefined {
  const version = REFLECTIONS.find(({ service, name }) => path === `/${service}/${name}`);
  if (version === undefined) return undefined;
  const sent = new Set<FileDescriptor>();
  return (bytes) => {
    const request = version.request.decode(bytes);
    return version.response.encode({
      validHost: request.host,
      originalRequest: request,
      ...answer(request, sent),
    });
  };
}
