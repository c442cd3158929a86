import { afterAll } from 'vitest';
import { stopSpark } from './bridge';
import './delta.spark';

afterAll(stopSpark);
