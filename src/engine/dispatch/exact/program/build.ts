import type { Opf } from '../opf.ts';
import { choicesOf, type Switching } from './choices.ts';
import { addDemandCharge } from './demandCharge.ts';
import { addReserve, addTieLine } from './grid.ts';
import { Program } from './program.ts';

/** `needsReserve` says, by period, whether the reserve could bind. */
export function programOf(
  opf: Opf,
  switching: Switching,
  needsReserve: boolean[],
  choices = choicesOf(opf, switching),
): Program {
  const { owners, envelope } = opf;
  const program = new Program(opf.periods, 1 + owners.length);
  for (let t = 0; t < opf.periods; t++) {
    addTieLine(program, opf, t, switching.isExporting?.[t]);
    addDemandCharge(program, opf, t);
    for (let i = 0; i < owners.length; i++) envelope.devices[i].formulate(program, owners[i], t, choices[i]);
    if (needsReserve[t]) addReserve(program, opf, switching, t);
  }
  if (opf.waste || opf.tiePrice) addCharges(program, opf);
  return program;
}

function addCharges({ columns }: Program, { waste, tiePrice = 0, tree }: Opf): void {
  for (const column of columns) {
    const conversion = waste?.conversion[column.period * tree.size + column.owner.node] ?? 0;
    column.cost += conversion * column.wasteKw + tiePrice * column.tie;
    column.steering += tiePrice * column.tie;
  }
}

/** The program with every unit on unless it must be off, and no ramps on switched units. No switching allows more output. */
export function widestProgram(opf: Opf): Program {
  const { devices, tap } = opf.envelope;
  const on = devices.map(({ forcedOn }) => forcedOn?.map((forced) => forced ?? true));
  return programOf(opf, { on, taps: tap.min, isProbe: true }, []);
}
