// Test files that share a process import folders.ts only once, so each needs its hook again.
import { afterAll } from 'vitest';
import { removeTempFolders } from './folders.ts';

afterAll(removeTempFolders);
