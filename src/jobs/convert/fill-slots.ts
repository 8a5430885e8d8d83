import type { Cloud, CloudHeader } from "../../cloud.js";
import type { CloudFormat } from "../../codec/format.js";
import { literalNames, PLY_NORMALS } from "../../codec/naming.js";
import { findChannels } from "../../colour.js";
import { readColumn } from "../../columns.js";
import { Datatype, isFloat } from "../../datatype.js";
import { type Field, findField, isColour } from "../../field.js";
import { type CloudStream, extentsIn } from "../../io/cloud/stream.js";
import { colourScale, type Extent, NO_EXTENT, shownColours } from "../../levels.js";
import { colourChannels, findMeaning, normalFields, spells } from "../../meanings.js";
import { type NewColumn, withColumns } from "../../ops/take.js";

// Other programs look for a colour, a normal or an intensity under one name. Where a cloud has one under another name
// or on another scale, it gains that field. What it had stays as it was, so that the way back is exact.

/** Where a cloud comes from and goes to. */
export interface Crossing {
  /** Whether PLY's names were foreign where the cloud was found, and so are left alone. */
  fromRos: boolean;
  to: Pick<CloudFormat, "naming" | "slots">;
}

/** A function that fills the output's slots in each batch of this stream, before or after its names are translated. */
export async function slotFiller(stream: CloudStream, crossing: Crossing): Promise<(batch: Cloud) => Cloud> {
  const channels = channelsToShow(stream.header, crossing);
  const needsSurvey = channels !== undefined && channels[0].datatype !== Datatype.UINT8;
  const [seen] = needsSurvey ? await extentsIn(stream, [channels]) : [NO_EXTENT];
  return (batch) => {
    const added = [
      ...colourSlot(batch, crossing, seen),
      ...normalSlots(batch, crossing),
      ...intensitySlot(batch, crossing),
    ];
    return added.length > 0 ? withColumns(batch, added) : batch;
  };
}

function channelsToShow(header: CloudHeader, crossing: Crossing): Field[] | undefined {
  const { fields } = header;
  const { slots = [], naming } = crossing.to;
  if (!slots.includes("colour") && !slots.includes("unitColour")) return undefined;
  if (fields.some(isColour) || findField(fields, "rgb")) return undefined;
  if (findChannels(fields) && (naming === "ply" || crossing.fromRos || literalNames(header).includes("red")))
    return undefined;
  return colourChannels(fields);
}

function colourSlot(batch: Cloud, crossing: Crossing, seen: Extent): NewColumn[] {
  const channels = channelsToShow(batch, crossing);
  if (!channels) return [];
  const scale = colourScale(batch, channels, seen);
  const isUnit = channels[0].name === "red" && isFloat(channels[0].datatype) && scale[0][1] === 1;
  if (isUnit && crossing.to.slots?.includes("unitColour")) return [];
  const values = shownColours(batch, channels, scale);
  return [{ name: "rgb", datatype: Datatype.FLOAT32, values }];
}

function normalSlots(batch: Cloud, { to }: Crossing): NewColumn[] {
  const names = [...PLY_NORMALS.keys()];
  const isTaken = [...PLY_NORMALS].flat().some((name) => findField(batch.fields, name));
  const [normal] = to.slots?.includes("normals") && !isTaken ? normalFields(batch.fields) : [];
  return normal?.every(({ count }) => count === 1) ? normal.map((field, i) => copyAs(names[i], batch, field)) : [];
}

function intensitySlot(batch: Cloud, { to }: Crossing): NewColumn[] {
  if (!to.slots?.includes("intensity") || findField(batch.fields, "intensity")) return [];
  const field = findMeaning(batch.fields, "intensity");
  return field && spells(field.name, "intensity") ? [copyAs("intensity", batch, field)] : [];
}

function copyAs(name: string, batch: Cloud, field: Field): NewColumn {
  return { name, datatype: field.datatype, values: readColumn(batch, field) };
}
