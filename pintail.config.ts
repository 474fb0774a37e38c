import { defineConfig } from 'pintail';
import { jobs } from './studies/jobs.ts';
import { triggers } from './studies/triggers.ts';

/** This repository is a project like any that `pintail init` makes. Its jobs are the bundled studies. */
export default defineConfig({ jobs, triggers });
