import { type ArrayOfType, datatypeOf, sizeOf, type TypeName } from "../datatype.js";
import { fail } from "../errors.js";
import { type Field, fieldSize, findField } from "../field.js";
import { layoutProblems } from "../validate.js";

/** One member of a point type: a type's name, or that with more said of it. */
export type Member =
  | TypeName
  | {
      readonly type: TypeName;
      readonly count?: number;
      readonly offset?: number;
      /** Whether a cloud may lack it, unless the match is exact. It is then `undefined` in every point. */
      readonly optional?: true;
      /** Other names to find it by, in turn, unless the match is exact. */
      readonly aliases?: readonly string[];
    };

/** The members of a point type, by name. */
export type Members = Readonly<Record<string, Member>>;

/** A point's layout, known to the compiler as well. */
export interface PointType<M extends Members = Members> {
  readonly members: M;
  readonly fields: readonly Field[];
  readonly pointStep: number;
}

/** How `pointType` departs from a C compiler's layout. */
export interface PointTypeOptions {
  /** Leave no gaps for alignment. */
  packed?: boolean;
  /** The size of a point, where it ends in padding. */
  pointStep?: number;
}

/** The name of a member's datatype. */
export type TypeOfMember<M extends Member> = M extends { type: infer T extends TypeName } ? T : M & TypeName;

/** What one value of a datatype is in JavaScript. */
export type ScalarOf<T extends TypeName> = T extends "int64" | "uint64" ? bigint : T extends "bool" ? boolean : number;

/** A member's value in a point: a scalar, or `AsArray` where it has several elements. An optional one may be absent. */
export type MemberValue<M extends Member, AsArray> = M extends TypeName
  ? ScalarOf<M>
  :
      | (M extends { count: 1 }
          ? ScalarOf<TypeOfMember<M>>
          : M extends { count: number }
            ? AsArray
            : ScalarOf<TypeOfMember<M>>)
      | (M extends { optional: true } ? undefined : never);

/** A typed array that cannot be written to. */
export type ReadonlyColumn<T extends TypeName> = Readonly<
  Omit<ArrayOfType[T], "set" | "fill" | "sort" | "reverse" | "copyWithin" | "subarray">
>;

/** A point inside a cloud that may be written to. `rgb` and `rgba` are 0xAARRGGBB, whatever their declared type. */
export type Point<M extends Members> = { -readonly [K in keyof M]: MemberValue<M[K], ArrayOfType[TypeOfMember<M[K]>]> };

/** A point inside a cloud that is only read. */
export type ReadonlyPoint<M extends Members> = {
  readonly [K in keyof M]: MemberValue<M[K], ReadonlyColumn<TypeOfMember<M[K]>>>;
};

/** The values of a new point: a plain object, or a point of another view. */
export type PointValues<M extends Members> = {
  readonly [K in keyof M]: MemberValue<
    M[K],
    ArrayLike<TypeOfMember<M[K]> extends "int64" | "uint64" ? bigint : number>
  >;
};

// Where a point keeps its place in the cloud.
const RESERVED_NAMES = ["_pointMemory", "_pointOffset"];

/**
 * Declares a point type. Members are laid out as a C compiler would: each is aligned to its own size, and the
 * point to its widest member.
 *
 * @example pointType({ x: "float32", ring: "uint16", histogram: { type: "float32", count: 33 } })
 */
export function pointType<const M extends Members>(members: M, options: PointTypeOptions = {}): PointType<M> {
  let end = 0;
  let widest = 1;
  const fields = Object.entries(members).map(([name, member]): Field => {
    if (RESERVED_NAMES.includes(name)) fail("bad-argument", `a member cannot be named "${name}"`);
    const { type, count = 1, offset } = typeof member === "string" ? { type: member } : member;
    const datatype = datatypeOf(type);
    const alignment = options.packed ? 1 : sizeOf(datatype);
    const field = { name, offset: offset ?? alignUp(end, alignment), datatype, count };
    end = Math.max(end, field.offset + fieldSize(field));
    widest = Math.max(widest, alignment);
    return Object.freeze(field);
  });
  const type = { members, fields: Object.freeze(fields), pointStep: options.pointStep ?? alignUp(end, widest) };
  const problems = layoutProblems(type);
  return problems.length > 0 ? fail("bad-layout", problems.join("; ")) : Object.freeze(type);
}

/** The field of a cloud that holds a member: the one of its name, or else of one of its aliases. */
export function fieldOfMember(fields: readonly Field[], { members }: PointType, name: string): Field | undefined {
  const { aliases = [] } = Object(members?.[name]) as Exclude<Member, TypeName>;
  return [name, aliases].flat().flatMap((each) => findField(fields, each) ?? [])[0];
}

/** Whether a cloud may lack a member. */
export function isOptional({ members }: PointType, name: string): boolean {
  return (Object(members?.[name]) as Exclude<Member, TypeName>).optional === true;
}

function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}
