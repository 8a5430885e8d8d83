import { Command, InvalidArgumentError } from "commander";

/** @returns {{ only?: RegExp, contenders?: RegExp, runs: number, points: number, markdown: boolean }} */
export function parseOptions() {
  return new Command("npm run bench --")
    .description("Times pointfield and its peers on the same data, and checks the values that each produces.")
    .option("--only <regex>", "run the jobs whose names match, in any case", pattern)
    .option("--contenders <regex>", "run the contenders whose names match, in any case", pattern)
    .option("--runs <n>", "timed runs for each contender", positiveInteger, 7)
    .option("--points <n>", "points in a cloud; recordings scale with it", positiveInteger, 2_000_000)
    .option("--markdown", "print Markdown tables", false)
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
    .parse()
    .opts();
}

function pattern(text) {
  try {
    return new RegExp(text, "i");
  } catch (error) {
    throw new InvalidArgumentError(error.message);
  }
}

function positiveInteger(text) {
  const value = Number(text);
  if (!Number.isSafeInteger(value) || value < 1) throw new InvalidArgumentError("Expected a whole number above 0.");
  return value;
}
