export { anyCloud, anyCloudOf } from "./arbitraries/clouds.js";
export { anyRecording } from "./arbitraries/recordings.js";
export { anySpelling, type Spelling } from "./arbitraries/spellings.js";
export type { Codec } from "./codec.js";
export { FEATURES, type Feature, featuresOf, type Support } from "./features.js";
export { LawError, type LawOptions } from "./laws/law.js";
export { checkCodec, type LawName, laws } from "./laws/list.js";
export type { ExpectedCloud, ExpectedField } from "./vectors/expected.js";
export { type ExpectedFile, type Vector, vectors } from "./vectors/vectors.js";
