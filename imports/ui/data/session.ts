import { createContext, useContext } from 'react';
import type { Profile } from '../../features/accounts/users';
import { hasRole, type Role } from '../../core/roles';

export const UserContext = createContext<Profile | undefined>(undefined);

/** Only decides what is shown. The server decides what is allowed. */
export function useCan(role: Role): boolean {
  const user = useContext(UserContext);
  return user !== undefined && hasRole(user.role, role);
}
