import type { JavaFile } from '../java/file';
import { annotation } from '../java/tree';

const BANNER =
  /@generated\b|\bdo not (?:edit|modify)\b(?! (?:or remove|this (?:copyright|header|notice)))|\b(?:auto-?|automatically |mechanically )generated\b|^\W*(?:(?:the following|this) (?:code|file) was |code )?generated (?:by|from)\b/im;

/** Whether a tool says that it wrote the file: in a comment above the imports, by `@Generated`, or by protobuf's base class. */
export function isGenerated(java: JavaFile): boolean {
  const { types, imports, packageSpan } = java.unit;
  if (types.length > 0 && types.every((type) => annotation(type, 'Generated'))) return true;
  if (types.some(({ superclass }) => /\bGeneratedMessage\w*$/.test(superclass?.name ?? ''))) return true;
  const headerEnd = imports[0]?.start ?? packageSpan?.start;
  return java.tokens.comments(headerEnd ?? types[0]?.start ?? 0).some((comment) => {
    const text = java.source(comment);
    // With no package or import, the first comment may be the class's documentation, which can speak of anything.
    return (headerEnd !== undefined || !text.startsWith('/**')) && BANNER.test(text);
  });
}
