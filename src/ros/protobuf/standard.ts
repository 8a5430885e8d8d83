import { create } from "@bufbuild/protobuf";
import {
  FieldDescriptorProto_Type as FieldType,
  type FileDescriptorProto,
  FileDescriptorProtoSchema,
  FieldDescriptorProto_Label as Label,
} from "@bufbuild/protobuf/wkt";

const { DOUBLE, STRING, FIXED32, INT32, BYTES } = FieldType;
const TIMESTAMP = "google.protobuf.Timestamp";

/** The types of Foxglove's schemas that give clouds and transforms. Fields are numbered from 1, and `[]` repeats. */
const FOXGLOVE: Record<string, Record<string, FieldType | string>> = {
  Vector3: { x: DOUBLE, y: DOUBLE, z: DOUBLE },
  Quaternion: { x: DOUBLE, y: DOUBLE, z: DOUBLE, w: DOUBLE },
  Pose: { position: "Vector3", orientation: "Quaternion" },
  PackedElementField: { name: STRING, offset: FIXED32, type: INT32 },
  PointCloud: {
    timestamp: TIMESTAMP,
    frame_id: STRING,
    pose: "Pose",
    point_stride: FIXED32,
    fields: "PackedElementField[]",
    data: BYTES,
  },
  FrameTransform: {
    timestamp: TIMESTAMP,
    parent_frame_id: STRING,
    child_frame_id: STRING,
    translation: "Vector3",
    rotation: "Quaternion",
  },
  FrameTransforms: { transforms: "FrameTransform[]" },
};

/** The descriptors that stand in where a channel has none. */
export function standardFile(): FileDescriptorProto {
  const messageType = Object.entries(FOXGLOVE).map(([name, fields]) => ({
    name,
    field: Object.entries(fields).map(([name, type], i) => ({
      name,
      number: i + 1,
      label: String(type).endsWith("[]") ? Label.REPEATED : Label.OPTIONAL,
      ...(typeof type === "string" ? { typeName: type.replace("[]", "") } : { type }),
    })),
  }));
  return create(FileDescriptorProtoSchema, {
    name: "foxglove.proto",
    package: "foxglove",
    syntax: "proto3",
    messageType,
  });
}
