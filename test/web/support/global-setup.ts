import { writeOperationTypes } from '../../../web/operation-types.ts';

/** The app's modules import web/generated, which is not committed. */
export default function setup() {
  return writeOperationTypes();
}
