// The interface for authors of dialects. Applications need none of it.

export { analyse, placeOf } from "./analysis/index.js";
export type {
  Analysis,
  AnalysisSource,
  Behaviour,
  CallSite,
  FunctionRules,
  ProbedType,
  SqlRules,
  StoredRelation,
} from "./analysis/source.js";
export { introspect } from "./check/check.js";
export { type AnyCodec, Codec, type CodecOf, type DialectCodecs, definitionOf } from "./codec/codec.js";
export { defineArray, defineRecord, type RecordField } from "./codec/containers.js";
export { type CodecDefinition, decodeValue, defineCodec, present } from "./codec/definition.js";
export { type JsonVariants, jsonTexts, withJson } from "./codec/json.js";
export { jsonFormOf, withJsonForm } from "./codec/json-form.js";
export {
  checkDate,
  type DateVariant,
  type InfinityVariant,
  type NumberVariant,
  type StringVariant,
  type WideVariants,
  withAsDate,
  withAsNumber,
  withTextInJson,
} from "./codec/variants.js";
export { shareClass, shared } from "./copies.js";
export { driverOf, openDatabase, withConnection } from "./database/database.js";
export { StatementCache } from "./dialect/cache.js";
export type {
  BeginOptions,
  ColumnValue,
  Connection,
  Driver,
  DriverCursor,
  LoadTarget,
  Parameter,
  ProcedureArgument,
  ProcedureCall,
  ResultColumn,
  RowSink,
  ServerInfo,
  Slot,
  Statement,
  WriteDetails,
} from "./dialect/connection.js";
export type {
  BareKind,
  Capabilities,
  ConflictParts,
  Dialect,
  FunctionCall,
  InsertParts,
  SessionChange,
  SqlType,
  TypedColumn,
  UpdateParts,
} from "./dialect/dialect.js";
export { type HostChoice, hostChoiceOf, type Standing } from "./dialect/host-choice.js";
export { type Host, HostList, type Placement } from "./dialect/hosts.js";
export type {
  DescribedColumn,
  DescribedParameter,
  DescribedValue,
  Description,
  Inspector,
  RoutineArgument,
  RoutineSignature,
  StatementContext,
  TypeDrift,
} from "./dialect/inspector.js";
export { holdsWithin } from "./dialect/poll.js";
export type {
  CodecSource,
  Schema,
  SchemaCaution,
  SchemaColumn,
  SchemaName,
  SchemaRoutine,
  SchemaTable,
  SchemaType,
  SourceArgument,
} from "./dialect/schema.js";
export { limitOf, overlay, poolOptionsOf, warnOfReplicaLimits } from "./dialect/source-options.js";
export { type Address, type ConnectionUrl, parseClusterUrl, parseConnectionUrl } from "./dialect/url.js";
export { refuseUnknownTls, UrlKeys } from "./dialect/url-keys.js";
export { type DatabaseErrorDetails, messageOf, wholeNumber } from "./errors.js";
export {
  displayName,
  doubleQuote,
  type Name,
  type NamePart,
  parseName,
  quoteName,
  storedName,
} from "./names.js";
export { type CustomOperation, customOperation } from "./operation/custom.js";
export { guardSource } from "./operation/source.js";
export { type RowFeeder, rowFeeder } from "./row/feeder.js";
export type { Readable } from "./row/row.js";
export { warnOfOrder } from "./run/argument-order.js";
export { refuseGenerator, warnOfSurplus } from "./slips.js";
export { refuseTransactionControl } from "./sql/control.js";
export { encodeError } from "./sql/encode-error.js";
export { type Token, tokensOf } from "./sql/lexer.js";
export { statementsOf } from "./sql/script.js";
export type { Syntax } from "./sql/syntax.js";
export type { Typed } from "./types.js";
export {
  type CivilDate,
  civilFromDays,
  type DateTimeParts,
  daysFromCivil,
  formatDate,
  formatOffset,
  formatTime,
  NANOS_PER_DAY,
  parseDateTime,
} from "./values/calendar.js";
export { arraysOf, nestedFromJson, nestedToJson, recordsOf } from "./values/containers.js";
export { geometries } from "./values/geometry.js";
export { bytesAt, labelFinder, textAt } from "./values/in-place.js";
export { inspectable } from "./values/inspect.js";
export { intervals } from "./values/interval.js";
export { expectJson, type Json, jsonString, parseJson } from "./values/json.js";
export { type JsonForm, jsonForms } from "./values/json-form.js";
export { MAX_NESTING } from "./values/json-scanner.js";
export { expected, ValueError, type ValueKind, within } from "./values/kind.js";
export {
  bigIntegers,
  booleans,
  type DecimalOptions,
  decimals,
  floats,
  integers,
  plainDecimal,
  rescale,
  scaledDecimal,
  scaleOf,
} from "./values/numbers.js";
export { isAggregate, isBytes, isMap } from "./values/realms.js";
export {
  beyondTemporal,
  durations,
  type Infinite,
  instantOf,
  instants,
  isInfinite,
  nanosOfDay,
  offsetTimes,
  orInfinite,
  plainDateOf,
  plainDates,
  plainDateTimeOf,
  plainDateTimes,
  plainTimeOf,
  plainTimes,
  type TemporalKind,
  zonedDateTimes,
} from "./values/temporal.js";
export {
  bitStrings,
  bufferOf,
  byteArrays,
  decodeBytes,
  type EnumLabels,
  enumLabels,
  limitText,
  strings,
  uuids,
} from "./values/text.js";
export { readWkb, wkbOf, wkbShapes } from "./values/wkb.js";
export { warn, warnOfUnknownKeys } from "./warnings.js";
