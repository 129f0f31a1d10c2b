/** Ends a start that has failed, with its cause in words. */
export function abort({ code, name, message, syscall }: NodeJS.ErrnoException): never {
  const { PORT, BIND_IP } = process.env;
  if (syscall === 'mkdir') message = `The data folder cannot be made (${message}). Set DATA_DIR to another.`;
  const explanations: Record<string, string> = {
    EADDRINUSE: `Port ${PORT} is in use already. Stop what is using it, or set PORT to another.`,
    EADDRNOTAVAIL: `BIND_IP is ${BIND_IP}, which is not an address of this machine.`,
    ENOTFOUND: syscall === 'getaddrinfo' ? `BIND_IP is ${BIND_IP}, which is not an address.` : message,
    EACCES: syscall === 'listen' ? `This user may not listen on port ${PORT}. Set PORT to another.` : message,
    MongoServerSelectionError: `The database at MONGO_URL cannot be reached: ${message}`,
    MongoParseError: `MONGO_URL is not valid: ${message}`,
  };
  console.error(`Perseid cannot start. ${explanations[code ?? ''] ?? explanations[name] ?? message}`);
  process.exit(1);
}
