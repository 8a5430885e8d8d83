// Types only. `Topics` gives each topic's message, as `pointfield types` prints it, and is `unknown` without a claim.

import type { Cloud } from "../../cloud.js";
import type { RawMessage } from "../../codec/container.js";
import type { MessageInput } from "../../ros/messages/message-type.js";
import type { CloudEntry, Entry, MessageEntry, RecordedEntry } from "./entries.js";
import type { Message } from "./messages.js";
import type { Query } from "./recording.js";

/** The names of the topics: any string, where they are not known. */
export type TopicName<Topics> = unknown extends Topics ? string : Extract<keyof Topics, string>;

/** A query among topics of these names. */
export interface TopicQuery<Name extends string = string> extends Query {
  /** One topic or several, or else patterns with `*`, which narrow nothing. */
  topic?: Name | readonly Name[] | `${string}*${string}` | readonly `${string}*${string}`[];
}

/** A message of one of the named topics; testing its `topic` tells which. Where they are not known, it holds a `T`. */
export type TopicMessage<Topics, Name = TopicName<Topics>, T = unknown> = unknown extends Topics
  ? Message<T>
  : Name extends keyof Topics
    ? Message<Topics[Name]> & { readonly topic: Name }
    : never;

/** A message as it is stored, of a topic with one of these names. */
export interface RawTopicMessage<Name extends string = string> extends RawMessage {
  readonly topic: Name;
}

/** A cloud with the message that it came from. As an entry, it is written on that message's channel. */
export interface CloudMessage<Name extends string = string> extends RawTopicMessage<Name> {
  readonly cloud: Cloud;
}

/** One thing to record on one of the topics, with that topic's message. */
export type TopicEntry<Topics> = unknown extends Topics
  ? Entry
  :
      | {
          [Name in keyof Topics & string]:
            | MessageEntry<Name, MessageInput<Topics[Name]>>
            | RecordedEntry<Name, MessageInput<Topics[Name]>>;
        }[keyof Topics & string]
      | CloudEntry<keyof Topics & string>
      | RecordedEntry<keyof Topics & string, undefined>;

// The array lets the compiler point at a wrong member. The index keeps it from guessing `Topics` by the entries, which
// `NoInfer` would do only with longer errors.
/** The entries of a recording, in any kind of list. */
export type Entries<Topics = unknown> = [
  readonly TopicEntry<Topics>[] | Iterable<TopicEntry<Topics>> | AsyncIterable<TopicEntry<Topics>>,
][Topics extends unknown ? 0 : never];
