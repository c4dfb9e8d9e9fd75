# yaml-language-server: $schema=./config.schema.json
#
# Copy what you need into config.yaml. Every key but a remote's url may be left out.
# docs/reference/configuration.md says where that file lives.

timeZone: Europe/London # where days begin and end; by default the system's zone
region: GB # the country of phone numbers that have no calling code

remotes:
  # With no passwordEnv or passwordCommand, the password is the one that
  # "tempodex remote add" asked for and saved.
  home:
    url: dav.example.org # a host, a principal or one address book
    user: ada

  # Remotes on the same book mirror each other.
  spare:
    url: https://nas.example.org:5232/ada/contacts/
    book: home
    user: ada
    passwordEnv: NAS_PASSWORD
    caFile: nas-ca.pem # relative to this file
    clientCertFile: laptop.pem # PEM or PKCS #12, for a server that asks for one
    clientKeyFile: laptop-key.pem # if the key is in another file
    clientKeyPasswordEnv: LAPTOP_KEY_PASSWORD # if it is locked
    digestOnly: false # never send the password itself
    groups: categories # keep, apple, vcard4 or categories

  office:
    url: https://cloud.example.com/remote.php/dav
    book: work/clients # by default the remote's name; / is the root
    isolated: true # leave out the books below work/clients
    user: ada.king
    passwordCommand: pass show office/carddav
    mode: pull # two-way, pull or push
    schedule: "0 7 * * 1-5" # replaces the daemon's
    paused: false
    allowHttp: false # plain HTTP to a host other than loopback
    timeout: 120 # seconds of silence before a request is given up
    concurrency: 4 # requests at once

  hosted:
    url: https://contacts.example.net/
    oauth:
      clientId: my-client-id
      clientSecretEnv: HOSTED_CLIENT_SECRET
      authorizationUrl: https://login.example.net/authorize
      tokenUrl: https://login.example.net/token

  local:
    url: file:///home/ada/contacts # a folder with one .vcf file for each contact

daemon:
  schedule: "*/15 * * * *"
  logFormat: text # or json

  # The server for phones and mail clients is off without this.
  listen: 127.0.0.1:5233

  # Any address but loopback needs one of these three:
  # tls: self-signed
  # tls: { certFile: fullchain.pem, keyFile: key.pem }
  # reverseProxy: true

  # What devices should be told, where it differs from listen.
  # publicUrl: https://contacts.example.org/

  # The OpenID Connect provider through which members sign in to the page.
  # oidc:
  #   issuer: https://login.example.org/
  #   clientId: tempodex
  #   clientSecretEnv: TEMPODEX_OIDC_SECRET
  #   trustEmails: false
  #   workspaceForEach: false

backups:
  automatic: true # one on each day on which something has changed
  # folder: /media/other-disk/tempodex # by default beside the store
  days: 7
  weeks: 4
  months: 12

# Only for workspaces on PostgreSQL.
# hosting:
#   allowedNetworks: [10.1.0.0/16] # private networks that remotes with publicOnly may reach
#   maxContacts: 5000 # of each new workspace
#   maxBytes: 500000000
