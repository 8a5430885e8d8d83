import { decodeText, encodeText } from "../../bytes/text.js";
import type { Channel } from "../../codec/container.js";
import type { Profile } from "../../codec/options.js";
import { fail, PointfieldError, printable } from "../../errors.js";
import type { DefinitionFiles } from "./definition-files.js";
import { DefinitionFinder, isStandard } from "./find-definitions.js";
import { EMPTY_MD5, isMd5, md5Of } from "./md5.js";
import { parseIdl } from "./parse-idl.js";
import { parseMsg } from "./parse-msg.js";
import { printMsg } from "./print-msg.js";
import { lacksText, linkDeclarations, profileOf, resolveChannel } from "./resolve.js";
import { type Declaration, plainName } from "./schema.js";
import { standardLayouts } from "./standard.js";

/** What a channel is given in place of its own. */
export type SuppliedDefinition = Pick<Channel, "definition"> & { md5sum?: string };

/**
 * The definition that `files` have for a channel which lacks a whole one. Undefined where it needs none, or they have
 * none. Rejects with `unsupported` where they have one that cannot be the channel's.
 */
export async function supplyDefinition(
  channel: Channel,
  files: DefinitionFiles,
  onDoubt: (message: string) => void,
): Promise<SuppliedDefinition | undefined> {
  const profile = profileOf(channel);
  if (!profile) return undefined;
  const resolved = await resolveChannel(channel).catch(unlessOurs);
  if (resolved?.isWhole && !lacksText(channel)) return undefined;
  const { md5sum } = channel.metadata;
  const sum = profile === "ros1" && isMd5(md5sum) && md5sum !== EMPTY_MD5 ? md5sum : undefined;
  if (resolved && sum) return undefined;

  const type = plainName(channel.type);
  const finder = new DefinitionFinder(files, profile, sum ? () => {} : onDoubt);
  const own = standardLayouts(type, profile).length > 0 ? [] : ownDeclarations(channel, profile);
  const candidates = await files.defining(type, profile);
  if (own.length === 0 && candidates.length === 0) {
    const [stray] = resolved ? [] : files.namedLike(type, profile);
    return stray && fail("unsupported", `${printable(stray.path)} does not lie in the package ${type.split("/")[0]}`);
  }
  if (!sum) {
    const root = own.length > 0 ? own : await finder.find(type);
    // All versions of a standard type are known, and each message is then read by the one that fits it.
    if (root.length === 0 || isStandard(root[0], profile)) return undefined;
    return definitionOf(await finder.withDependencies(root), profile);
  }

  // The sum tells which of several files is the one.
  const roots = [
    ...(own.length > 0 ? [{ place: "its completed definition", read: async () => own }] : []),
    ...candidates.map((file) => ({ place: printable(file.path), read: () => finder.read(type, file) })),
  ];
  const problems: string[] = [];
  for (const { place, read } of roots) {
    try {
      const supplied = definitionOf(await finder.withDependencies(await read()), profile);
      if (supplied.md5sum === sum) return supplied;
      problems.push(`${place} has the MD5 sum ${supplied.md5sum}, not the recording's ${sum}`);
    } catch (error) {
      if (!(error instanceof PointfieldError) || error.code !== "unsupported") throw error;
      problems.push(error.message);
    }
  }
  return fail("unsupported", problems.join("; "));
}

function definitionOf(declarations: readonly Declaration[], profile: Profile): SuppliedDefinition {
  const { layouts } = linkDeclarations(declarations, profile);
  // A standard type with several versions is left out, so that the messages still choose among them.
  const wanted = (name: string): boolean => layouts.length === 1 || declarations.some((each) => each.name === name);
  return {
    definition: { encoding: `${profile}msg`, data: encodeText(printMsg(layouts[0], profile, wanted)) },
    md5sum: profile === "ros1" ? md5Of(layouts[0]) : undefined,
  };
}

/** What a channel's own text declares, where that is of any use. */
function ownDeclarations({ type, definition }: Channel, profile: Profile): Declaration[] {
  const text = definition ? decodeText(definition.data) : "";
  try {
    const all = definition?.encoding === "ros2idl" ? parseIdl(type, text) : parseMsg(type, text, profile);
    return all[0].members.length > 0 ? all : [];
  } catch (error) {
    return unlessOurs(error) ?? [];
  }
}

function unlessOurs(error: unknown): undefined {
  if (!(error instanceof PointfieldError)) throw error;
}
