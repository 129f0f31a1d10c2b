import { methodsOf } from '../../api/things/methods';
import { policyKind } from './kind';

export const { fields, create, update, remove, get, uses, list } = methodsOf(policyKind);
