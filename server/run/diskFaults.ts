import { UserError } from '../errors';

const REASONS: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the disk is read-only',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EEXIST: 'a file is in the way',
  ENOTDIR: 'a file is in the way',
};

export function reasonOf(error: unknown): string {
  return REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? (error as Error).message;
}

/** A fault of the disk as the user's to mend. Any other error stays as it is. */
export function explainDiskFault(error: unknown): unknown {
  const { code = '', path: file = 'the cache' } = (error ?? {}) as NodeJS.ErrnoException;
  if (!Object.hasOwn(REASONS, code)) return error;
  const remedy = code === 'ENOSPC' || code === 'EDQUOT' ? 'Free some space' : 'Check its permissions';
  return new UserError(
    `Cannot use ${file}: ${reasonOf(error)}.`,
    `${remedy}, or set INTERLEAVE_CACHE to another folder.`,
  );
}
