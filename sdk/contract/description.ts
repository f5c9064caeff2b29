/** A query that the SDK answers for every module, with the names of its `ibc` and `transfer` callbacks. */
export const CALLBACKS_QUERY = 'portcullis.callbacks';
/** Another, with its methods and what each takes. */
export const METHODS_QUERY = 'portcullis.methods';

/** A part of a schema that is beyond these is described as `custom`. */
export const DESCRIPTION_LIMITS = {
  depth: 16,
  /** Of one method's schema. */
  parts: 1000,
} as const;
