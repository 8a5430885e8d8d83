import { cloudFilesIn, type OpenOptions, PointfieldError, type Source } from "../node.js";
import { about, print, printFailure, printWarning, withFlags } from "./terminal.js";

/** What a command makes of one file. */
export interface FileJob<Options, Result> {
  json?: boolean;
  run(input: string | Source, options: Options): Promise<Result>;
  /** `file` is given where there are several. */
  show(result: Result, file: string | undefined): void;
}

/**
 * Does a job on each file, and on each cloud file of a folder. Among several, one that fails does not stop the rest.
 * As JSON, one file gives its result, and several give a list in which each has its `file`.
 */
export async function forEachFile<Options extends OpenOptions, Result extends object>(
  paths: readonly string[],
  options: Options,
  { json, run, show }: FileJob<Options, Result>,
): Promise<void> {
  const listed: object[] = [];
  async function attempt<T>(file: string, job: () => Promise<T>): Promise<T | undefined> {
    try {
      return await job();
    } catch (error) {
      if (!(error instanceof PointfieldError)) throw error;
      printFailure(error, file);
      listed.push({ file, error: { code: error.code, message: withFlags(error.message) } });
      return undefined;
    }
  }
  for (const path of paths) {
    const inFolder = await attempt(path, () => cloudFilesIn(path, { from: options.format, onWarning: printWarning }));
    if (inFolder?.length === 0 && paths.length === 1) {
      const result = await run(path, options);
      return json ? print(JSON.stringify(result, undefined, 2)) : show(result, undefined);
    }
    for (const input of inFolder?.length === 0 ? [path] : (inFolder ?? [])) {
      const file = typeof input === "string" ? input : (input.name as string);
      const onWarning: Options["onWarning"] = ({ message }) => printWarning({ message: about(file, message) });
      const result = await attempt(file, () => run(input, { ...options, onWarning }));
      if (result && json) listed.push({ file, ...result });
      else if (result) show(result, file);
    }
  }
  if (json) print(JSON.stringify(listed, undefined, 2));
}
