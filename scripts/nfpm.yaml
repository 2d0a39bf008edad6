# The .deb and .rpm packages. scripts/release runs nfpm in the folder of one archive.
name: mfq
version: ${VERSION}
arch: ${ARCH}
section: net
maintainer: The mfq authors
license: MIT
description: |-
  Terminal explorer for bursty traffic and the queues it builds
  mfq reads a packet capture, a log or a table, replays it through a queue,
  and finds the rate or buffer that it needs and the senders behind its bursts.
rpm:
  buildhost: localhost # or the package would name the machine that built it
contents:
  - src: mfq
    dst: /usr/bin/mfq
  - src: mfq.1.gz
    dst: /usr/share/man/man1/mfq.1.gz
  - src: completions/mfq.bash
    dst: /usr/share/bash-completion/completions/mfq
  - src: completions/mfq.fish
    dst: /usr/share/fish/vendor_completions.d/mfq.fish
  - src: completions/_mfq
    dst: /usr/share/zsh/vendor-completions/_mfq
    packager: deb
  - src: completions/_mfq
    dst: /usr/share/zsh/site-functions/_mfq
    packager: rpm
  - dst: /usr/share/doc/mfq
    type: dir
  - src: README.md
    dst: /usr/share/doc/mfq/README.md
  - src: docs
    dst: /usr/share/doc/mfq/docs
    type: tree
  - src: LICENSE
    dst: /usr/share/doc/mfq/copyright
    packager: deb
  - dst: /usr/share/licenses/mfq
    type: dir
    packager: rpm
  - src: LICENSE
    dst: /usr/share/licenses/mfq/LICENSE
    type: license
    packager: rpm
