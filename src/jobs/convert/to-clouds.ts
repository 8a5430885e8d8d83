import type { Sink } from "../../bytes/sink.js";
import { isFolderSink } from "../../bytes/sink.js";
import { checkOptionUse } from "../../codec/check-options.js";
import type { CloudFormat } from "../../codec/format.js";
import { fail } from "../../errors.js";
import type { CloudStream } from "../../io/cloud/stream.js";
import { planCloudWriting } from "../../io/cloud/write.js";
import { optionsOfKind } from "../../io/cloud/write-options.js";
import type { TableStream } from "../../io/cloud/write-table.js";
import { HeldCalls } from "../../pool/held-calls.js";
import type { LossReport, ReportLoss } from "../../report.js";
import { editEachAhead } from "./edit-ahead.js";
import { Editor, targetOf } from "./edits.js";
import type { FileNamer } from "./file-names.js";
import { nameFiles } from "./file-names.js";
import { isRecording, situationOf, usedByInputs } from "./inputs.js";
import { editAll, mergeClouds, planThinning, tabulateClouds } from "./merge.js";
import { CONVERSION_OPTIONS } from "./options.js";
import type { ConversionPlan, ConversionRequest, PlannedConversion } from "./plan.js";
import { plannedTopics } from "./plan.js";
import type { InputCloud, ReadPlan } from "./read.js";
import { isEmptyShard, onlyCloud, planReading, readInputClouds, sampleInputClouds } from "./read.js";

const WAYS_FOR_SEVERAL = "join them with `merge`, or write to a folder (an output that ends in /)";

/** Plans a conversion to one cloud file, or to a folder with a file for each cloud. */
export async function planToClouds(request: ConversionRequest<CloudFormat>): Promise<PlannedConversion> {
  const { codecs, inputs, destination, format, editing, options } = request;
  const { isFolder } = destination;
  const used = [usedByInputs(inputs), optionsOfKind(format), !isFolder && { merge: {}, mapVoxel: {} }];
  checkOptionUse(
    options,
    CONVERSION_OPTIONS,
    used,
    situationOf(inputs, isFolder ? `a folder of ${format.name} files` : format.name),
  );
  const write = planCloudWriting(format, options);
  const asStored = await planReading(codecs, inputs, options, format);
  const nameOf = isFolder ? nameFiles(asStored.inputs, format.extensions[0], destination.inputsByName) : undefined;
  const thin = options.mapVoxel === undefined ? undefined : await planThinning(options.mapVoxel);
  const makesTable = !thin && write.kind === "table" && (inputs.length > 1 || isRecording(inputs[0]));
  const merges = options.merge === true || thin !== undefined;
  const joinsFiles = !isFolder && (makesTable || merges) && inputs.length > 1;
  const agreed = joinsFiles ? await (await import("./reconcile.js")).reconcile(asStored, options) : undefined;
  const read = agreed?.read ?? asStored;
  const target = targetOf(format, !agreed?.rescales && inputs.every((input) => input.format === format), options);

  const joins = makesTable || merges;
  const join = (parts: AsyncGenerator<InputCloud>, report: LossReport): Promise<CloudStream | TableStream> =>
    makesTable ? tabulateClouds(parts, report.add) : mergeClouds(parts, report.add).then(thin);

  async function* adjusted(clouds: AsyncIterable<InputCloud>, report: ReportLoss): AsyncGenerator<InputCloud> {
    for await (const cloud of clouds) yield agreed?.adjust(cloud, report) ?? cloud;
  }

  return {
    listsLosses: write.kind !== "picture",

    async run(output, report) {
      const held = new HeldCalls();
      const editor = new Editor(editing, target, { add: held.inTurn(report.add), isStrict: report.isStrict });
      const edited = editEachAhead(editor, (inTurn) =>
        adjusted(readInputClouds(read, inTurn(editor.onMoveRounded)), inTurn(report.add)),
      );
      const written = { files: 1, messages: 0, points: 0 };
      if (nameOf && isFolderSink(output)) {
        const { writeEach } = await import("./to-folder.js");
        Object.assign(written, await writeEach(named(edited, nameOf), output, { write, report, held }, request));
        if (written.files === 0) await refuseEmpty(read);
      } else {
        const only = (): Promise<InputCloud> =>
          onlyCloud(readInputClouds(read, editor.onMoveRounded), inputs.length, WAYS_FOR_SEVERAL);
        const contents = joins ? await join(edited, report) : await editor.apply(await only());
        written.points = await (await write.prepare(contents, report))(output as Sink);
      }
      editor.finish();
      return written;
    },

    async rehearse(report) {
      const editor = new Editor(editing, target, report);
      const clouds = sampleInputClouds(read);
      // Only the caller's function knows what it makes of a cloud.
      if (!editing.edit && isFolder) {
        for await (const cloud of clouds) await write.prepare(await editor.rehearse(cloud), report);
      } else if (editing.edit && !isFolder && !joins) {
        await onlyCloud(clouds, inputs.length, WAYS_FOR_SEVERAL);
      } else if (editing.edit) for await (const _ of clouds);
      else {
        const contents = joins
          ? await join(
              editAll(adjusted(clouds, report.add), (cloud) => editor.rehearse(cloud)),
              report,
            )
          : await editor.rehearse(await onlyCloud(clouds, inputs.length, WAYS_FOR_SEVERAL));
        await write.prepare(contents, report);
        // Merging compares each cloud with the first as it comes.
        for await (const _ of "rows" in contents ? contents.rows() : contents.batches());
      }
      const { topics, names } = await listSelected(read, nameOf);
      if (nameOf && names.length === 0) await refuseEmpty(read);
      return {
        topics,
        ...(write.encoding && { encoding: write.encoding }),
        outputs: nameOf ? names : [destination.name ?? ""],
      };
    },
  };
}

async function* named(
  clouds: AsyncIterable<InputCloud>,
  nameOf: FileNamer,
): AsyncGenerator<{ stream: CloudStream; name: string }> {
  for await (const { stream, input, origin } of clouds) yield { stream, name: nameOf(input, origin) };
}

async function refuseEmpty({ inputs, selection }: ReadPlan): Promise<void> {
  for (const { open, topics, isLeftOut } of inputs) {
    const own = { ...selection, topic: topics.map(({ topic }) => topic) };
    if (isLeftOut || (open && (await isEmptyShard(await open(), own)))) return;
  }
  fail("not-found", "no cloud lies within the selection");
}

async function listSelected(
  { inputs, selection }: ReadPlan,
  nameOf: FileNamer | undefined,
): Promise<Pick<ConversionPlan, "topics"> & { names: string[] }> {
  const topics: ConversionPlan["topics"] = [];
  const names: string[] = [];
  for (const input of inputs) {
    const recording = await input.open?.();
    if (!recording) {
      if (nameOf && !input.isLeftOut) names.push(nameOf(input, {}));
      continue;
    }
    const ranges = await recording.selectedRanges({ ...selection, topic: input.topics.map(({ topic }) => topic) });
    topics.push(...plannedTopics(input.topics, ranges, true).map((row) => ({ input: input.place, ...row })));
    for (const [topic, { from, to, step }] of ranges) {
      for (let index = from; nameOf && index < to; index += step) names.push(nameOf(input, { topic, index }));
    }
  }
  return { topics, names };
}
