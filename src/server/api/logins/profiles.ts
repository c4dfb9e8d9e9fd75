// The one-time address of Apple's profile. Opening it only shows a button, since a camera or a messenger may fetch a
// link for its preview. It is the button that spends it.
import type { Hono } from 'hono';
import { certificateFolderOf } from '../../../config/home.js';
import { usernameOf } from '../../../config/workspace-name.js';
import { LINK_MINUTES } from '../../../operations/access/sessions.js';
import { serverAddress } from '../../../operations/devices/devices.js';
import { mobileconfigOf } from '../../../operations/devices/mobileconfig.js';
import { isProfileLink, spendProfileLink } from '../../../operations/devices/setup.js';
import { certificatesToTrust } from '../../http/certificate.js';
import type { ApiContext, ApiEnv, ApiServer } from '../context.js';
import type { Logins } from './logins.js';
import { sendNotice } from './notice.js';

export function addProfileRoutes(app: Hono<ApiEnv>, server: ApiServer, logins: Logins): void {
  const isSelfSigned = server.tls === 'self-signed';

  function sendGone(c: ApiContext): Promise<Response> {
    logins.countFailure(c);
    return sendNotice(c, 410, {
      title: 'This address no longer works',
      paragraphs: [
        `It works once, within ${LINK_MINUTES} minutes.`,
        'For a new one, give the device a new password: on the page, or with "tempodex device reset-password".',
      ],
    });
  }

  function sendOffer(c: ApiContext): Promise<Response> {
    const trust = 'Last, turn on its certificate under Settings > General > About > Certificate Trust Settings.';
    return sendNotice(c, 200, {
      title: 'Add your contacts to this device',
      paragraphs: [
        'Open this page in Safari on the iPhone, iPad or Mac, and download the profile. That works once.',
        'Then open Settings, choose Profile Downloaded, and install it.',
        ...(isSelfSigned ? [trust] : []),
      ],
      button: 'Download the profile',
    });
  }

  app.on(['GET', 'POST'], '/setup/:secret', async (c) => {
    const secret = c.req.param('secret');
    const workspace = await logins.workspaceOf(secret);
    if (!workspace || !(await isProfileLink(workspace, secret))) return sendGone(c);
    if (c.req.method !== 'POST') return sendOffer(c);
    const { url = new URL(server.root, c.req.url).href } = await serverAddress(workspace);
    const trusted = isSelfSigned ? await certificatesToTrust(certificateFolderOf(workspace.home)) : [];
    const login = await spendProfileLink(workspace, secret);
    if (!login) return sendGone(c);
    const { device, password } = login;
    return c.body(mobileconfigOf(url, { username: usernameOf(device, workspace.name), password }, trusted), 200, {
      'Content-Type': 'application/x-apple-aspen-config',
      'Content-Disposition': `attachment; filename="${device}.mobileconfig"`,
    });
  });
}
