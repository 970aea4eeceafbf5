import { z } from 'zod';
import { InputError } from './inputError.ts';
import { literal, text, type Text } from './text.ts';

const MAX_FAULTS = 20;

/** The value as its schema gives it, or an InputError with a fault at each bad field. */
export function checkInput<Schema extends z.ZodType>(schema: Schema, value: unknown, place: string): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const chinese = schema.safeParse(value, { error: z.locales.zhCN().localeError }).error?.issues ?? [];
  throw new InputError(
    result.error.issues.slice(0, MAX_FAULTS).map((issue, index) => {
      const path = issue.path.filter((key) => typeof key !== 'symbol');
      const wanted: Text | string | undefined = issue.code === 'custom' ? issue.params?.expected : undefined;
      const expected = typeof wanted === 'string' ? text(wanted, `“${wanted}”格式`) : wanted;
      return {
        code: 'request.invalid',
        place: literal([place, path.join('.')].filter(Boolean).join(', ')),
        path,
        cause: expected
          ? text(`This is not a valid ${expected.en}.`, `不是有效的${expected.zh}。`)
          : text(`${issue.message}.`, `${chinese[index]?.message ?? issue.message}。`),
        cure: text('Correct it and try again.', '请更正后重试。'),
      };
    }),
  );
}
