import { create, createFileRegistry, type FileRegistry } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  FieldDescriptorProto_Type as FieldType,
  type FileDescriptorProto,
  FileDescriptorSetSchema,
  file_google_protobuf_duration,
  file_google_protobuf_timestamp,
} from "@bufbuild/protobuf/wkt";

// The package takes descriptors as `protoc` writes them: each file after its imports, and each type by its full name.
// Recorders store files in any order, and protobuf.js writes no imports and names types as the source did.

const WELL_KNOWN = [file_google_protobuf_timestamp.proto, file_google_protobuf_duration.proto];

/** A message type or an enum, and the file that declares it. */
interface Declared {
  readonly file: FileDescriptorProto;
  readonly message?: DescriptorProto;
}

/** The types of the file that declares `type`, and of all that it uses. The files are changed to get there. */
export function registryFor(type: string, files: readonly FileDescriptorProto[]): FileRegistry {
  const declared = new Map<string, Declared>();
  for (const file of [...files, ...WELL_KNOWN]) declare(declared, file, file.package, file.messageType, file.enumType);
  const ordered: FileDescriptorProto[] = [];
  const seen = new Set<FileDescriptorProto>();

  function visit(file: FileDescriptorProto | undefined): void {
    if (!file || seen.has(file)) return;
    seen.add(file);
    if (!WELL_KNOWN.includes(file)) {
      for (const [name, { file: home, message }] of declared) {
        if (home === file && message) for (const used of qualify(name, message, declared)) visit(used);
      }
      Object.assign(file, { dependency: [], service: [], extension: [] });
    }
    ordered.push(file);
  }
  visit(declared.get(type)?.file);
  return createFileRegistry(create(FileDescriptorSetSchema, { file: ordered }));
}

function declare(
  declared: Map<string, Declared>,
  file: FileDescriptorProto,
  scope: string,
  messages: readonly DescriptorProto[],
  enums: readonly { name: string }[],
): void {
  const fullName = (name: string): string => (scope ? `${scope}.${name}` : name);
  for (const { name } of enums) if (!declared.has(fullName(name))) declared.set(fullName(name), { file });
  for (const message of messages) {
    if (!declared.has(fullName(message.name))) declared.set(fullName(message.name), { file, message });
    declare(declared, file, fullName(message.name), message.nestedType, message.enumType);
  }
}

/** Gives a message's fields the full names of their types, and returns the files of those. */
function qualify(owner: string, message: DescriptorProto, declared: Map<string, Declared>): FileDescriptorProto[] {
  message.extension = [];
  return message.field
    .filter(({ typeName }) => typeName !== "")
    .map((field) => {
      const name = candidates(field.typeName, owner).find((each) => declared.has(each));
      if (name === undefined) throw new Error(`${owner}.${field.name} is of type ${field.typeName}, which they lack`);
      const found = declared.get(name) as Declared;
      field.typeName = `.${name}`;
      if (field.type !== FieldType.GROUP) field.type = found.message ? FieldType.MESSAGE : FieldType.ENUM;
      return found.file;
    });
}

/** A name without a leading dot is sought in its own scope, and then in each around that. */
function candidates(name: string, scope: string): string[] {
  if (name.startsWith(".")) return [name.slice(1)];
  const parts = scope.split(".");
  return [...parts.map((_, i) => [...parts.slice(0, parts.length - i), name].join(".")), name];
}
