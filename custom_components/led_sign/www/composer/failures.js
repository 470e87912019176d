// What has gone wrong, in plain words.

/** @import { Cause } from "./types.js" */
/** @import { Words } from "./words.js" */

/** Its message is for the user. */
export class Failure extends Error {
  /** The technical one, in English. */
  detail = "";
  /** Whether it is no longer true once the sign is back. */
  whileAway = false;
}

/** The request may or may not have arrived. */
export class NoAnswer extends Failure {}

/**
 * @param {Words} words
 * @param {Cause & { status?: string }} failed
 */
export function failureOf(words, { status = "", message, cause_kind: kind }) {
  const ofItsCause = status === "unconfirmed" ? words.unconfirmed : words.causes[kind ?? ""];
  const lead = words.failures[status];
  const failure = new Failure(ofItsCause ?? [lead, message].filter(Boolean).join(" "));
  failure.detail = message ?? "";
  failure.whileAway = kind === "away";
  return failure;
}

/**
 * Why a sign is away.
 * @param {Words} words
 * @param {{ failure: string, failure_kind: string | null }} sign
 */
export const outageOf = (words, { failure, failure_kind: kind }) =>
  words.causes[kind ?? ""] ?? failure;
