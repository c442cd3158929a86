const COMMON_TYPES = `STRING BIGINT INT DATE DECIMAL(18,2) TIMESTAMP BOOLEAN DOUBLE FLOAT SMALLINT TINYINT TIMESTAMP_NTZ
  BINARY VARCHAR(255) VARIANT ARRAY<STRING> MAP<STRING,STRING>`.split(/\s+/);

/** The commonest type that starts with these letters. Sizes and element types are left to the user once begun. */
export const completeType = (typed: string) =>
  /^\w+$/.test(typed) ? COMMON_TYPES.find((type) => type.startsWith(typed.toUpperCase())) : undefined;
