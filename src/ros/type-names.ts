/** A type's name as ROS 1 spells it, without `/msg/`. */
export function shortTypeName(type: string): string {
  return type.replaceAll("::", "/").replace("/msg/", "/");
}
