/** Ends a start that has failed, with its cause in words. */
export function abort({ code, name, message }: NodeJS.ErrnoException): never {
  const { PORT, BIND_IP } = process.env;
  const explanations: Record<string, string> = {
    EADDRINUSE: `Port ${PORT} is in use already. Stop what is using it, or set PORT to another.`,
    EADDRNOTAVAIL: `BIND_IP is ${BIND_IP}, which is not an address of this machine.`,
    MongoServerSelectionError: `The database at MONGO_URL cannot be reached: ${message}`,
    MongoParseError: `MONGO_URL is not valid: ${message}`,
  };
  console.error(`Perseid cannot start. ${explanations[code ?? ''] ?? explanations[name] ?? message}`);
  process.exit(1);
}
