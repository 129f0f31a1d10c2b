/** Writes `text` over and over, as fast as the peer reads, until the connection ends. */
export function flood(socket, text) {
  const chunk = Buffer.concat(Array(4096).fill(Buffer.from(text)));
  const write = () => socket.write(chunk, (error) => error || setImmediate(write));
  write();
}
