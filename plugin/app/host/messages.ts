// What passes between the page, the worker and core/session.cpp.

export type Command = "check" | "optimize" | "correct";
export type Bytes = Uint8Array<ArrayBuffer>;

export interface Request {
  step: Command | "catalogue" | "start" | "describe" | "speed";
  /** Of the job; for "start", of the program. */
  path?: string;
  /** Keys of the job, with values that replace its own. */
  settings?: Record<string, string>;
  /** For a command: it writes no file, and answers with the data of the first screen as `text`. */
  glance?: boolean;
  /** For "speed". */
  tool?: number;
  rpm?: number;
}

/** In the command line's words. The file may be empty, and the line 0. */
export interface Problem {
  text: string;
  file: string;
  line: number;
  /** What the job lacks, where it is only unfinished and not wrong. */
  lack?: "material" | "stock" | "tool_size";
  /** What the program says of that, if anything. */
  stated?: string;
}

export interface Material {
  name: string;
  description: string;
  aliases: string[];
  uncertainty: number;
}

export interface Reply {
  problem?: Problem;
  text?: string;
  materials?: Material[];
  shapes?: string[];
  kinematics?: string[];
  passes?: boolean;
  /** The files that a command wrote, by name. */
  outputs?: Map<string, Bytes>;
}

export interface ToWorker {
  request: Request;
  /** By path, those that have changed since the last request; null for one that is gone. */
  files: Map<string, Bytes | null>;
  /** Each is sent once, before it is first needed. */
  core?: ArrayBuffer;
  occt?: { script: string; wasm: ArrayBuffer };
}

export type FromWorker = { done: number } | { reply: Reply; broken?: boolean };
