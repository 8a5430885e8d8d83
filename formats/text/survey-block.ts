import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Task } from "../../src/pool/task.js";
import { type ScannedBlock, scanBlock, type TextBlock } from "../shared/scan-blocks.js";
import { Survey, type SurveyFacts } from "./survey.js";

/** Reads a block of doubles on any thread, and surveys its columns while they are in the cache. */
export const SURVEY_TEXT: Task<TextBlock, ScannedBlock & { facts: SurveyFacts[] }> = {
  name: "surveyText",
  run(block) {
    const rows = scanBlock(block);
    const facts = Array.from(block.plan.offsets, (offset) => {
      const survey = new Survey();
      survey.add(dataViewOf(rows.data), offset, block.plan.step, rows.count);
      return { ...survey };
    });
    return { ...rows, facts };
  },
};
