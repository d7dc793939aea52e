export const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

export const WRITES: ReadonlySet<string> = words("insert update delete merge");
export const QUERIES: ReadonlySet<string> = words("select with insert update delete merge (");
export const CALLS: ReadonlySet<string> = words("exec execute");
/** The reserved words that start any other statement, and THROW. A batch that starts with none calls a procedure. */
export const STATEMENTS: ReadonlySet<string> =
  words(`alter backup begin bulk checkpoint close commit create dbcc deallocate declare deny drop exec
  execute goto grant if kill open print raiserror reconfigure restore return revert revoke rollback save setuser throw
  truncate use waitfor while`);
