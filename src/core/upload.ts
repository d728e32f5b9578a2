/** Of a request that brings no file. */
export const MAX_BODY_BYTES = 1024 * 1024;

export const MAX_UPLOAD_BYTES = 32 * 1024 * 1024;

/** For a whole request, from its first byte. */
export const UPLOAD_SECONDS = 120;

export interface UploadedFile {
  readonly name: string;
  readonly bytes: Buffer;
}

export interface FileLimit {
  readonly bytes: number;
  /** For the error, if the file is larger. */
  readonly message: string;
}

/** A file that is still on the wire. A request that is refused before `read` costs no memory. */
export interface Upload {
  read(limit: FileLimit): Promise<UploadedFile>;
}
