export type Level = 'INFO' | 'WARN' | 'ERROR';

export type Fields = Readonly<Record<string, unknown>>;

export type Log = (level: Level, message: string, fields?: Fields) => void;

export const silentLog: Log = () => {};

/** One JSON object a line. `console` would put Lambda's own prefix in front, and the line would no longer parse. */
export const jsonLog: Log = (level, message, fields) => {
  process.stdout.write(`${JSON.stringify({ timestamp: new Date().toISOString(), level, message, ...fields })}\n`);
};
