@rem `npm start` begins with `exec`, so that a POSIX shell hands its process, and so its signals, to the server.
@rem Windows has no such command, and finds this file in its place.
@%*
