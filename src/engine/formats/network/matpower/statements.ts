import { text } from '../../../common/text.ts';
import { COLUMNS, INDEX_FUNCTIONS } from './columns.ts';
import { Evaluator } from './expression.ts';
import { isMatrix, type Value } from './matrix.ts';
import { Scanner } from './scanner.ts';

const MAX_STATEMENTS = 200_000;

/** Applies a case file's assignments in order. Any other statement stops it; none is skipped. */
class CaseReader {
  /** The old format returns each matrix by itself. */
  private outputs = ['mpc'];
  private readonly scanner: Scanner;
  private readonly evaluator: Evaluator;
  private readonly variables: Map<string, Value>;

  constructor(source: string) {
    this.scanner = new Scanner(source);
    this.evaluator = new Evaluator(this.scanner);
    this.variables = this.evaluator.variables;
  }

  read(): Map<string, Value> {
    const { scanner } = this;
    this.skipSeparators();
    if (this.acceptWord('function')) this.header();
    for (let count = 1; this.skipSeparators(); count++) {
      if (this.acceptWord('return', 'end', 'endfunction')) return this.close();
      this.statement();
      if (!scanner.isAt(';', ',') && !/End$/.test(scanner.token.kind)) throw scanner.unexpected();
      if (count > MAX_STATEMENTS)
        throw scanner.refusal(
          text(`there are more than ${MAX_STATEMENTS} statements`, `语句超过 ${MAX_STATEMENTS} 条`),
        );
    }
    return this.fields();
  }

  /** False at the end of the file. */
  private skipSeparators(): boolean {
    while (this.scanner.token.kind === 'lineEnd' || this.scanner.isAt(';', ',')) this.scanner.take();
    return this.scanner.token.kind !== 'fileEnd';
  }

  private acceptWord(...words: string[]): boolean {
    const { kind, text: word } = this.scanner.token;
    return kind === 'name' && words.includes(word) && Boolean(this.scanner.take());
  }

  private header(): void {
    const { scanner } = this;
    this.outputs = scanner.isAt('[') ? this.names() : [scanner.expectName()];
    scanner.expect('=');
    // A renamed file's function may be called anything, such as `feeder-2` or `馈线`.
    while (!scanner.isAt(';', ',') && !/End$/.test(scanner.token.kind)) scanner.take();
  }

  private close(): Map<string, Value> {
    while (this.skipSeparators()) if (!this.acceptWord('end', 'endfunction')) throw this.scanner.unexpected();
    return this.fields();
  }

  private fields(): Map<string, Value> {
    const isOld = this.outputs.length > 1;
    const prefix = isOld ? '' : `${this.outputs[0]}.`;
    const isField = (name: string): boolean => (isOld ? this.outputs.includes(name) : name.startsWith(prefix));
    return new Map(
      [...this.variables].filter(([name]) => isField(name)).map(([name, value]) => [name.slice(prefix.length), value]),
    );
  }

  private names(): string[] {
    const names: string[] = [];
    this.scanner.expect('[');
    while (!this.scanner.accept(']')) {
      names.push(this.scanner.accept('~') ? '~' : this.scanner.expectName());
      this.scanner.accept(',');
    }
    return names;
  }

  private statement(): void {
    if (this.scanner.isAt('[')) this.nameColumns();
    else if (this.acceptWord('define_constants')) for (const [name, value] of COLUMNS) this.variables.set(name, value);
    else this.assignment();
  }

  /** `[PQ, PV, …] = idx_bus` names by position, whatever the names are. */
  private nameColumns(): void {
    const { scanner, evaluator } = this;
    const names = this.names();
    scanner.expect('=');
    const called = scanner.expectName();
    if (scanner.accept('(')) scanner.expect(')');
    const columns = INDEX_FUNCTIONS.get(called);
    if (!columns) throw evaluator.unknown(called);
    if (names.length > columns.length) throw evaluator.arithmetic.misfit();
    names.forEach((name, index) => this.variables.set(name, columns[index][1]));
  }

  private assignment(): void {
    const { scanner, evaluator, variables } = this;
    const name = evaluator.dottedName();
    if (scanner.accept('=')) {
      const value = evaluator.expression();
      // A copy, so that a later change to one variable leaves the other as it is.
      variables.set(name, isMatrix(value) ? evaluator.arithmetic.map(value, (cell) => cell) : value);
      return;
    }
    const target = variables.get(name);
    if (!isMatrix(target) || !scanner.isAt('('))
      throw scanner.refusal(text('it is not an assignment of numbers', '它不是数值赋值语句'));
    const subscripts = evaluator.subscripts(target);
    scanner.expect('=');
    evaluator.arithmetic.assign(target, subscripts, evaluator.expression());
  }
}

/** The fields of the case that a MATPOWER file defines, such as `baseMVA` and `bus`. */
export const readCaseFields = (source: string): Map<string, Value> => new CaseReader(source).read();
