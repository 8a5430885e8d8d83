import { type Command, InvalidArgumentError, Option } from "commander";
import { type PictureOptions, UP_AXES, VIEWS } from "../src/picture/options.js";

function size(text: string): PictureOptions["size"] {
  const [, width, height] = /^(\d+)[x×](\d+)$/i.exec(text) ?? [];
  if (!width) throw new InvalidArgumentError("Expected a width and a height, as in 1200x800.");
  return { width: Number(width), height: Number(height) };
}

/** Adds the flags that say how a picture is drawn. */
export function addPictureFlags(command: Command): Command {
  return command
    .option("--color <field>", "colour a picture by a field (default: rgb, else intensity, label or height)")
    .addOption(new Option("--view <view>", "of a picture; image is for organized clouds (default: iso)").choices(VIEWS))
    .addOption(new Option("--up <axis>", "the axis that is up in a picture (default: guessed)").choices(UP_AXES))
    .option("--size <WxH>", "of a picture, in pixels (default: 1200x800)", size);
}

/** The library's option for those flags, if any is given. */
export function pictureOf({ color, view, up, size }: PictureOptions): PictureOptions | undefined {
  return (color ?? view ?? up ?? size) === undefined ? undefined : { color, view, up, size };
}
