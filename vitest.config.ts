import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // CORPUS names a folder of real files, which the ordinary tests do without.
    include: [process.env.CORPUS ? "test/corpus/*.corpus.ts" : "test/**/*.test.ts"],
    setupFiles: ["test/support/seed.ts"],
    testTimeout: 120_000,
  },
});
