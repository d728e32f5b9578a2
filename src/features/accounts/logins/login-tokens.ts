import { errors, jwtVerify, SignJWT } from 'jose';
import { z } from 'zod';
import { Signer } from '../../../core/secrets/signer.ts';
import { idInput } from '../../../core/values.ts';
import type { User } from '../users/user.ts';
import type { AuthToken, Login } from './login.ts';

// `sid` names the login. A token that an operator signs with JWT_SECRET has none.
const CLAIMS = z.object({
  id: idInput,
  name: z.string(),
  email: z.string(),
  exp: z.number(),
  iat: z.number().optional(),
  sid: idInput.optional(),
});

export type AccessClaims = z.output<typeof CLAIMS>;

/** Writes and reads the two tokens of a login. */
export class LoginTokens {
  readonly #key: Uint8Array;
  readonly #signer: Signer;
  readonly #accessSeconds: number;

  constructor(secret: string, accessSeconds: number) {
    this.#key = Buffer.from(secret);
    this.#signer = new Signer(secret, 'refresh token');
    this.#accessSeconds = accessSeconds;
  }

  async issue(user: User, login: Login): Promise<AuthToken> {
    const issuedAt = Math.floor(Date.now() / 1000);
    const expiresAt = issuedAt + this.#accessSeconds;
    const accessToken = await new SignJWT({ id: user.id, name: user.name, email: user.email, sid: login.id })
      .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
      .setSubject(user.id)
      .setIssuedAt(issuedAt)
      .setExpirationTime(expiresAt)
      .sign(this.#key);
    const claim = `${login.id}.${login.generation}`;
    const refreshToken = `${claim}.${this.#signer.sign(claim)}`;
    return { accessToken, expiresAt: new Date(expiresAt * 1000).toISOString(), refreshToken, user };
  }

  async readAccessToken(token: string): Promise<AccessClaims | undefined> {
    try {
      return CLAIMS.safeParse((await jwtVerify(token, this.#key, { algorithms: ['HS256'] })).payload).data;
    } catch (error) {
      if (error instanceof errors.JOSEError) return undefined;
      throw error;
    }
  }

  readRefreshToken(token: string): { loginId: string; generation: number } | undefined {
    const [, loginId, generation, signature] = /^([\w-]+)\.(\d+)\.([\w-]+)$/.exec(token) ?? [];
    if (!loginId || !signature || !this.#signer.verify(`${loginId}.${generation}`, signature)) return undefined;
    return { loginId, generation: Number(generation) };
  }
}
