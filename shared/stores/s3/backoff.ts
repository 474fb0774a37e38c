import { setTimeout } from 'node:timers/promises';
import type { S3ClientConfig } from '@aws-sdk/client-s3';
import { statusOf } from './errors.ts';

/** For faults other than throttling. */
export const MAX_TRIES = 6;
/** About 90 seconds of waiting in all. S3 answers 503 for as long as it takes to split a busy prefix. */
const MAX_THROTTLED_TRIES = 25;
const FIRST_DELAY_MS = 50;
const MAX_DELAY_MS = 10_000;

type RetryStrategy = Extract<S3ClientConfig['retryStrategy'], { recordSuccess: unknown }>;
type RetryToken = Parameters<RetryStrategy['recordSuccess']>[0];

/** Exponential, with full jitter, so that tasks which were refused together do not come back together. */
function delayAfter(failures: number): number {
  return Math.random() * Math.min(FIRST_DELAY_MS * 2 ** failures, MAX_DELAY_MS);
}

export function backOff(failures: number): Promise<void> {
  return setTimeout(delayAfter(failures - 1));
}

function tokenAfter(failures: number): RetryToken {
  return { getRetryCount: () => failures, getRetryDelay: () => delayAfter(failures - 1) };
}

/**
 * The SDK's own strategies share a quota of retries among all of a client's requests. A reducer that is throttled on
 * hundreds of them uses it up, and then gets no retries at all.
 */
export const RETRY_STRATEGY: RetryStrategy = {
  acquireInitialRetryToken: async () => tokenAfter(0),
  async refreshRetryTokenForRetry(token, { errorType, error }) {
    // The answer to a HEAD has no body to say `SlowDown`.
    const isThrottled = errorType === 'THROTTLING' || statusOf(error) === 503;
    const failures = token.getRetryCount() + 1;
    if (failures < (isThrottled ? MAX_THROTTLED_TRIES : errorType === 'TRANSIENT' ? MAX_TRIES : 0))
      return tokenAfter(failures);
    throw error;
  },
  recordSuccess() {},
};
