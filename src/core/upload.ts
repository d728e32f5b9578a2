export interface UploadedFile {
  readonly name: string;
  readonly bytes: Buffer;
}

/** A file that is still on the wire. A request that is refused before `read` costs no memory. */
export interface Upload {
  read(): Promise<UploadedFile>;
}
