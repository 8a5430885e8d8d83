import { checkAborted, type ErrorCode, PointfieldError, printable } from "../errors.js";
import { errorWithoutSecrets, withoutSecrets } from "./address.js";
import { concatBytes } from "./allocate.js";
import { backOff, pause, retryAfter } from "./back-off.js";
import { readAll } from "./stream-input.js";

/** The status of an answer that holds a range. */
export const PARTIAL_CONTENT = 206;
/** The status of an answer to a range that starts past the end. */
export const RANGE_NOT_SATISFIABLE = 416;

const MOST_ATTEMPTS = 6;
// A server that was never reached is more likely a wrong address than a passing fault.
const MOST_ATTEMPTS_TO_REACH = 3;
const LONGEST_WAIT_SECONDS = 60;
// Node's codes for a connection that was made and then lost.
const DROPPED = ["ECONNRESET", "EPIPE", "UND_ERR_SOCKET"];

/** What to ask for. By default, the whole file. */
export interface UrlQuestion {
  method?: "GET" | "HEAD";
  range?: { offset: number; length: number };
  /** Hangs up once the headers have come. */
  skipsBody?: boolean;
}

/** A success, or a range that cannot be satisfied. */
export interface UrlAnswer {
  status: number;
  headers: Headers;
  /** As `fetch` decoded them. Of a range, as many as came. */
  bytes: Uint8Array;
}

/** Whether an answer shows a coding that `fetch` undoes. Stores also hold labels such as `aws-chunked` there. */
export function isCompressed(headers: Headers): boolean {
  return /\b(gzip|deflate|br|zstd)\b/i.test(headers.get("Content-Encoding") ?? "");
}

/** Makes the requests for one URL, and repeats those that fail in passing. Its errors hold no secret of the URL. */
export class UrlClient {
  /** The address as messages give it. */
  readonly name: string;
  readonly #url: URL;
  readonly #credentials: Record<string, string> = {};
  readonly #signal: AbortSignal | undefined;
  #wasReached = false;

  constructor(url: URL, signal: AbortSignal | undefined) {
    this.name = withoutSecrets(url.href);
    this.#signal = signal;
    this.#url = new URL(url);
    // `fetch` refuses a URL with credentials. No other header is added, as it would cost another origin a preflight.
    if (url.username || url.password) this.#credentials.Authorization = basicAuthorization(url);
    this.#url.username = this.#url.password = "";
  }

  /** The answer, after as many attempts as are worth making. */
  async ask(question: UrlQuestion = {}): Promise<UrlAnswer> {
    return this.#persist(question, await this.#attempt(question));
  }

  /** The same, but nothing where the first attempt gets no answer at all. */
  async askUnlessSilent(question: UrlQuestion): Promise<UrlAnswer | undefined> {
    const first = await this.#attempt(question);
    return first instanceof Error ? undefined : this.#persist(question, first);
  }

  /** An error that names the address. */
  error(problem: string, code: ErrorCode = "io", cause?: Error): PointfieldError {
    return new PointfieldError(code, `cannot fetch ${this.name}: ${problem}`, cause && { cause });
  }

  async #persist(question: UrlQuestion, first: UrlAnswer | Error): Promise<UrlAnswer> {
    for (let attempts = 1; ; attempts++) {
      const outcome = attempts === 1 ? first : await this.#attempt(question);
      const tried = attempts > 1 ? ` (${attempts} attempts)` : "";
      let wait = backOff(attempts);
      if (outcome instanceof Error) {
        if (attempts >= (this.#wasReached ? MOST_ATTEMPTS : MOST_ATTEMPTS_TO_REACH)) {
          throw this.error(`${reasonOf(outcome)}${tried}${this.#corsHint()}`, "io", outcome);
        }
      } else {
        if (isAnswer(outcome.status)) return outcome;
        const problem = `the server answered ${outcome.status}${tried}`;
        if (outcome.status === 404) throw this.error(problem, "not-found");
        if (!mayPass(outcome.status) || attempts >= MOST_ATTEMPTS) throw this.error(problem);
        wait = Math.max(wait, retryAfter(outcome.headers));
        const seconds = Math.ceil(wait / 1000);
        if (seconds > LONGEST_WAIT_SECONDS) throw this.error(`${problem} and asks to wait ${seconds} seconds`);
      }
      await pause(wait, this.#signal);
    }
  }

  async #attempt({ method, range, skipsBody }: UrlQuestion): Promise<UrlAnswer | Error> {
    const wanted = range && { Range: `bytes=${range.offset}-${range.offset + range.length - 1}` };
    try {
      const init = { method, headers: { ...this.#credentials, ...wanted }, signal: this.#signal };
      const response = await fetch(this.#url, init);
      this.#wasReached = true;
      const { status, headers } = response;
      if (response.ok && !skipsBody) return { status, headers, bytes: await bodyOf(response) };
      response.body?.cancel().catch(() => {});
      return { status, headers, bytes: new Uint8Array(0) };
    } catch (error) {
      this.#wasReached ||= DROPPED.includes(Object(Object(error).cause).code);
      return errorWithoutSecrets(error);
    } finally {
      checkAborted(this.#signal);
    }
  }

  // A browser does not tell a page why a request failed.
  #corsHint(): string {
    const page = globalThis.location?.origin ?? this.#url.origin;
    return page === this.#url.origin ? "" : `; is the server up, and does it allow ${page} by CORS?`;
  }
}

const isAnswer = (status: number): boolean => (status >= 200 && status < 300) || status === RANGE_NOT_SATISFIABLE;

// A timeout, too many requests, or any fault of the server but "not implemented".
const mayPass = (status: number): boolean => status === 408 || status === 429 || (status >= 500 && status !== 501);

async function bodyOf({ status, headers, body }: Response): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  try {
    if (body) for await (const piece of readAll(body)) pieces.push(piece);
  } catch (error) {
    // What came of a range need not be asked for again, and a range of compressed bytes will never decode.
    if (status !== PARTIAL_CONTENT || (pieces.length === 0 && !isCompressed(headers))) throw error;
  }
  return concatBytes(pieces);
}

// Node says only "fetch failed", and has the reason in the cause.
function reasonOf(error: Error & { code?: string }): string {
  return error.cause instanceof Error ? reasonOf(error.cause) : printable(error.message || error.code || error.name);
}

// RFC 7617. A URL holds the bytes of both parts percent-encoded, and `btoa` takes a character for each byte.
function basicAuthorization({ username, password }: URL): string {
  const byteOf = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return `Basic ${btoa(`${username}:${password}`.replace(/%([\da-f]{2})/gi, byteOf))}`;
}
