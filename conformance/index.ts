export { anyCloud, anyCloudOf } from "./arbitraries/clouds.js";
export { anyRecording } from "./arbitraries/recordings.js";
export { anySpelling, type Spelling } from "./arbitraries/spellings.js";
export type { Codec } from "./codec.js";
export { FEATURES, type Feature, featuresOf, type Support } from "./features.js";
export { LawError, type LawOptions } from "./laws/law.js";
export { checkCodec, laws } from "./laws/list.js";
export { type Vector, vectors } from "./vectors/vectors.js";
