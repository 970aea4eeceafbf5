import { spawnSync } from 'node:child_process';

export const PYTHON = process.env.IPOPT_PYTHON || 'python3';

export const NO_IPOPT = "Not compared with Ipopt: set IPOPT_PYTHON to a Python that has conda-forge's casadi and numpy";

let canImport: boolean | undefined;

/** A Python that was named and cannot import casadi is an error, so that a slip is not taken for no Ipopt. */
export function hasIpopt(): boolean {
  canImport ??= spawnSync(PYTHON, ['-c', 'import casadi, numpy']).status === 0;
  if (!canImport && process.env.IPOPT_PYTHON)
    throw new Error(`IPOPT_PYTHON is ${PYTHON}, which cannot import casadi and numpy. Install them, or unset it.`);
  return canImport;
}
