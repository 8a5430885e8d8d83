// The rows of both tables. A new row is an entry in rows/; a new task also needs its contenders' code and a check.
import { cloudFileJobs } from "./rows/cloud-files.js";
import { commandJobs } from "./rows/commands.js";
import { operationJobs } from "./rows/operations.js";
import { recordingJobs } from "./rows/recordings.js";
import { sensorJobs } from "./rows/sensors.js";
import { surveyJobs } from "./rows/survey.js";
import { textJobs } from "./rows/text.js";
import { threadJobs } from "./rows/threads.js";

const GROUPS = [textJobs, cloudFileJobs, surveyJobs, recordingJobs, threadJobs, sensorJobs, operationJobs, commandJobs];

/** @returns {import("./types.js").Job[]} */
export function jobsFor(/** @type {number} */ points) {
  return GROUPS.flatMap((jobsOf) => jobsOf(points));
}
