/** A query that the SDK answers for every module, with the names of its `ibc` and `transfer` callbacks. */
export const CALLBACKS_QUERY = 'portcullis.callbacks';
