import type { Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { has, returnedValues, variableOf } from '../../java/tree';
import { addModifier, isDeclaredAlone } from '../edits';
import type { Rule } from '../rule';
import { isOpenToChange } from '../state/exposure';

export const exposedMutableStatic: Rule = {
  id: 'exposed-mutable-static',
  severity: 'info',
  summary: 'Other classes can reassign or change a static.',
  check(java, report) {
    for (const field of java.all('type').flatMap((type) => (has(type, 'private') ? [] : type.fields))) {
      if (!has(field, 'static') || !isVisible(field) || field.annotations.some(({ name }) => name !== 'Deprecated'))
        continue;
      if (!has(field, 'final') && !has(field, 'volatile')) {
        const fix = canBeFinal(java, field)
          ? { title: `Make \`${field.name}\` final`, edits: [addModifier(java, field, 'final')] }
          : undefined;
        report({
          at: field.nameSpan,
          message: `Any class can reassign static \`${field.name}\`, on any thread and with no lock.`,
          variable: field,
          fixes: [fix],
        });
      } else if (isOpenToChange(java, field)) {
        report({
          at: field.nameSpan,
          message: `Any class can change the contents of static \`${field.name}\`, on any thread and with no lock.`,
          variable: field,
        });
      }
    }
    for (const method of java.all('method')) {
      if (!has(method, 'static') || !isVisible(method) || has(method.owner, 'private')) continue;
      for (const value of returnedValues(method)) {
        const field = variableOf(value);
        if (!field || !has(field, 'static') || isVisible(field) || !isOpenToChange(java, field)) continue;
        const message = `\`${method.name}()\` hands out static \`${field.name}\` itself, so any caller can change it with no lock. Return a copy or an unmodifiable view.`;
        report({ at: value, message, variable: field });
      }
    }
  },
};

function isVisible({ modifiers }: { modifiers: string[] }): boolean {
  return modifiers.includes('public') || modifiers.includes('protected');
}

function canBeFinal(java: JavaFile, field: Variable): boolean {
  return field.initializer !== undefined && isDeclaredAlone(java, field) && java.values.changesOf(field).length === 0;
}
