import type { Place, Served, Target } from "../protocol.js";
import { onFilesChosen } from "./choose-files.js";
import { coalesced } from "./coalesced.js";
import { Decoder } from "./decoder.js";
import { showDetails, showFile } from "./details.js";
import { byId, setOptions } from "./dom.js";
import { clearNotices, notify, showProblem, showProgress, whileBusy } from "./notices.js";
import { showPicture } from "./picture.js";
import { save } from "./save.js";
import { Timeline } from "./timeline.js";

const colour = byId<HTMLSelectElement>("colour");
let closeFile = (): void => {};

/** Removes the cloud and all that describes it, so that nothing stale stands beside an error. */
function showNoCloud(problem?: unknown): void {
  showPicture();
  showProblem(problem);
  byId("cloud").hidden = byId("captions").hidden = true;
}

async function open(name: string, target: Target, firstTopic?: string): Promise<void> {
  closeFile();
  clearNotices();
  showNoCloud();
  showFile(name);
  byId("timeline").hidden = true;

  const decoder = new Decoder({ onWarning: (message) => notify("Warning", message), onProgress: showProgress });
  let timeline: Timeline | undefined;
  let colourField: string | undefined;
  let shown: Place = {};
  let framed: Place | undefined;
  closeFile = () => {
    timeline?.pause();
    decoder.close();
  };

  // Scrubbing asks far more often than clouds can be read, so only the newest wish is followed.
  const refresh = coalesced(async () => {
    const place: Place = timeline?.place ?? {};
    const frame = await whileBusy(decoder.call("frame", place, colourField)).catch((error: Error) => error);
    if (place.topic !== timeline?.place.topic) return;
    if (frame instanceof Error) timeline?.pause();
    timeline?.arrived(place.index ?? 0, frame instanceof Error ? undefined : frame.header.stamp);
    if (frame instanceof Error) return showNoCloud(frame);

    shown = place;
    const hasPoints = frame.positions.length > 0;
    const isFirst = hasPoints && (!framed || framed.topic !== place.topic);
    if (isFirst) framed = place;
    byId("cloud").hidden = false;
    byId("captions").hidden = !hasPoints;
    showDetails(frame);
    setOptions(
      colour,
      frame.colourChoices.map((field) => new Option(field, field)),
    );
    colour.value = frame.colourField ?? "";
    showProblem(hasPoints ? "" : `Nothing to draw: ${frame.problem ?? "the cloud has no finite points"}`);
    showPicture(frame, isFirst);
  });
  colour.onchange = () => {
    colourField = colour.value;
    refresh();
  };
  for (const format of ["pcd", "ply"]) byId(`save-${format}`).onclick = () => save(decoder, name, shown, format);

  try {
    const opened = await whileBusy(decoder.call("open", target));
    showFile(name, opened);
    timeline = opened.topics && new Timeline(opened.topics, firstTopic, refresh);
    byId("timeline").hidden = !timeline;
    const topic = timeline?.place.topic;
    if (firstTopic !== undefined && ![firstTopic, `/${firstTopic}`].some((t) => t === topic || t === `/${topic}`)) {
      notify("Warning", `no topic ${firstTopic} gives clouds, so ${topic} is shown`);
    }
    await refresh();
  } catch (error) {
    showNoCloud(error);
  }
}

onFilesChosen((name, files) => open(name, { name, files }));
fetch("served.json")
  .then((response): Promise<Served> => response.json())
  .then((served) => open(served.name, { served, base: location.href }, served.options.topic))
  .catch(() => showProblem("The server does not answer. Is pointfield view still running?"));
