// gRPC's reflection, and as much of descriptor.proto as describes these schemas.
import { message, type Infer, type MessageType } from '../protobuf.ts';

const FieldDescriptor = message('google.protobuf.FieldDescriptorProto', {
  name: [1, 'string'],
  number: [3, 'int32'],
  label: [4, 'int32'],
  type: [5, 'int32'],
  typeName: [6, 'string'],
  oneofIndex: [9, 'int32', 'optional'],
  jsonName: [10, 'string'],
  proto3Optional: [17, 'bool'],
});
export type FieldDescriptor = Infer<typeof FieldDescriptor>;

const EnumValue = message('google.protobuf.EnumValueDescriptorProto', {
  name: [1, 'string'],
  number: [2, 'int32', 'optional'],
});
const EnumDescriptor = message('google.protobuf.EnumDescriptorProto', {
  name: [1, 'string'],
  value: [2, EnumValue, 'repeated'],
});
export type EnumDescriptor = Infer<typeof EnumDescriptor>;

export interface MessageDescriptor {
  name: string;
  field: FieldDescriptor[];
  nestedType: MessageDescriptor[];
  enumType: EnumDescriptor[];
  oneofDecl: { name: string }[];
}
const MessageDescriptor: MessageType<MessageDescriptor> = message('google.protobuf.DescriptorProto', {
  name: [1, 'string'],
  field: [2, FieldDescriptor, 'repeated'],
  nestedType: [3, () => MessageDescriptor, 'repeated'],
  enumType: [4, EnumDescriptor, 'repeated'],
  oneofDecl: [8, message('google.protobuf.OneofDescriptorProto', { name: [1, 'string'] }), 'repeated'],
});

const MethodDescriptor = message('google.protobuf.MethodDescriptorProto', {
  name: [1, 'string'],
  inputType: [2, 'string'],
  outputType: [3, 'string'],
  clientStreaming: [5, 'bool'],
  serverStreaming: [6, 'bool'],
});
const ServiceDescriptor = message('google.protobuf.ServiceDescriptorProto', {
  name: [1, 'string'],
  method: [2, MethodDescriptor, 'repeated'],
});

export const FileDescriptor = message('google.protobuf.FileDescriptorProto', {
  name: [1, 'string'],
  package: [2, 'string'],
  dependency: [3, 'string', 'repeated'],
  messageType: [4, MessageDescriptor, 'repeated'],
  enumType: [5, EnumDescriptor, 'repeated'],
  service: [6, ServiceDescriptor, 'repeated'],
  syntax: [12, 'string'],
});
export type FileDescriptor = Infer<typeof FileDescriptor>;

export const FileDescriptorsRequest = message('cosmos.reflection.v1.FileDescriptorsRequest', {});
export const FileDescriptorsResponse = message('cosmos.reflection.v1.FileDescriptorsResponse', {
  files: [1, FileDescriptor, 'repeated'],
});

/** Its two versions differ only in their package. */
export const REFLECTIONS = ['grpc.reflection.v1', 'grpc.reflection.v1alpha'].map((name) => {
  const Extension = message(`${name}.ExtensionRequest`, {
    containingType: [1, 'string'],
    extensionNumber: [2, 'int32'],
  });
  const request = message(`${name}.ServerReflectionRequest`, {
    host: [1, 'string'],
    fileByFilename: [3, 'string', 'optional'],
    fileContainingSymbol: [4, 'string', 'optional'],
    fileContainingExtension: [5, Extension, 'optional'],
    allExtensionNumbersOfType: [6, 'string', 'optional'],
    listServices: [7, 'string', 'optional'],
  });
  const Files = message(`${name}.FileDescriptorResponse`, { fileDescriptorProto: [1, 'bytes', 'repeated'] });
  const Numbers = message(`${name}.ExtensionNumberResponse`, {
    baseTypeName: [1, 'string'],
    extensionNumber: [2, 'int32', 'repeated'],
  });
  const Service = message(`${name}.ServiceResponse`, { name: [1, 'string'] });
  const Services = message(`${name}.ListServiceResponse`, { service: [1, Service, 'repeated'] });
  const Refusal = message(`${name}.ErrorResponse`, { errorCode: [1, 'int32'], errorMessage: [2, 'string'] });
  const response = message(`${name}.ServerReflectionResponse`, {
    validHost: [1, 'string'],
    originalRequest: [2, request],
    fileDescriptorResponse: [4, Files, 'optional'],
    allExtensionNumbersResponse: [5, Numbers, 'optional'],
    listServicesResponse: [6, Services, 'optional'],
    errorResponse: [7, Refusal, 'optional'],
  });
  return {
    service: `${name}.ServerReflection`,
    name: 'ServerReflectionInfo',
    request,
    response,
    isStreamed: true,
  };
});
