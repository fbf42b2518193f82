/**
 * Programs that documents often tell their readers to run. A line that starts with one is probably a command.
 * The list is fixed, so that a document reads the same on every machine, whatever is installed there.
 */
import { BUILTINS } from '../shell/builtins.ts'

const SHELL_WORDS = `alias bg bind builtin case command complete echo false fg for function hash history if jobs kill printf
  test time trap true type ulimit umask unalias until wait while autoload bindkey setopt unsetopt ash bash dash fish ksh nu pwsh sh zsh`

const FILES_AND_TEXT = `7z ack ag awk base64 basename bat bc bunzip2 bzip2 cat chattr chgrp chmod chown cksum clear cmp column
  comm cp cpio cut date dd df diff dirname dos2unix du egrep env envsubst expr fd file find fzf gawk grep gunzip gzip head
  hexdump iconv install jq less ln locate ls lsattr md5sum mkdir mkfifo mktemp more mv nl od paste patch pbcopy pbpaste
  printenv pv pwd readlink realpath rename rg rm rmdir rsync sed seq sha1sum sha256sum sha512sum shasum shred sleep sort split
  stat strings sync tac tail tar tee touch tr tree truncate uniq unxz unzip wc whereis which xargs xclip xxd xz yes yq zcat
  zip zstd code emacs gedit nano nvim open vi vim xdg-open man`

const SYSTEM = `addgroup adduser apachectl a2enmod a2ensite blkid btrfs chage chkconfig chpasswd chroot chsh crontab
  cryptsetup defaults depmod diskutil dmesg dmidecode doas e2fsck fallocate fdisk findmnt free fsck fstrim kldload pstree xfs_growfs xfs_repair fuser getenforce getent
  gpasswd groupadd groups grub-install gsettings hostname hostnamectl htop id insmod iostat journalctl killall launchctl
  ldconfig ldd locale-gen loginctl logout logrotate losetup lsb_release lsblk lscpu lsmod lsof lspci lsusb lvcreate lvextend
  lvs mdadm mkfs mkswap modinfo modprobe mount newgrp nice nohup nproc nsenter nvidia-smi parted passwd perf pgrep pidof pkill
  poweroff ps pvcreate pvs rc-service rc-update reboot resize2fs restorecon rmmod screen semanage service setcap setenforce
  setfacl setsebool shutdown smartctl strace su sudo supervisorctl swapoff swapon sysctl sysrc systemctl timedatectl timeout
  tmux top udevadm umount uname update-alternatives update-grub uptime useradd userdel usermod vgcreate vgs visudo vmstat
  watch who whoami wsl xattr zfs zpool`

const NETWORK = `ab arp certbot curl dig ethtool firewall-cmd ftp gpg gpg2 gpgconf host http ifconfig ip iperf3 iptables
  keytool mtr nc netstat nft nginx nmap nmcli nslookup openssl ping route scp sftp socat ss ssh ssh-add ssh-agent ssh-copy-id
  ssh-keygen ssh-keyscan sshfs tc tcpdump telnet traceroute ufw wg wg-quick wget`

const PACKAGES = `add-apt-repository apk apt apt-cache apt-get apt-key apt-mark aptitude asdf brew choco conda dnf dpkg
  dpkg-reconfigure emerge eopkg flatpak guix makepkg mamba micromamba mise nix nix-build nix-env nix-shell opkg pacman paru pkg
  pkg_add pkgin port rpm scoop snap subscription-manager vcpkg winget xbps-install yay yum zypper`

const DEVELOPMENT = `adb ant autoconf automake autoreconf bazel black bun bundle bunx cabal cargo cc clang clang++ cmake
  composer conan corepack coverage cpan cpanm ctest dart deno django-admin dotnet easy_install elixir eslint flake8 flask flutter
  g++ gcc gdb gem gh ghc git glab gmake go gofmt gradle grunt gulp gunicorn hatch hg hugo iex ipython irb java javac jekyll jest
  julia jupyter just lein lldb lua luarocks make meson mix mkdocs mvn mypy ng ninja node nodejs nox npm npx nvm opam pdm perl php pip
  pipenv pipx pixi pnpm pod poetry pre-commit prettier protoc pyenv pytest python rails rake rbenv Rscript ruby ruff rustc rustup
  rvm sbt sphinx-build stack svn swift tox tsc twine uv uvicorn uvx valgrind virtualenv xcode-select xcodebuild yarn zig
  convert ffmpeg magick pandoc`

const SERVICES = `ansible ansible-galaxy ansible-playbook argocd aws az buildah ceph consul createdb createuser crictl ctr
  docker docker-compose doctl dropdb eksctl etcdctl flux fly gcloud gsutil helm heroku initdb istioctl k3d k3s kind kubeadm
  kubectl kustomize lxc microk8s minikube mongo mongodump mongorestore mongosh multipass mysql mysqladmin mysqldump nerdctl
  nomad oc openstack packer pg_basebackup pg_ctl pg_dump pg_dumpall pg_restore podman psql pulumi qemu-img rabbitmqctl rclone
  redis-cli redis-server skopeo sqlite3 terraform tofu vagrant vault virsh`

const KNOWN_PROGRAMS: ReadonlySet<string> = new Set([
  ...BUILTINS.keys(),
  ...[SHELL_WORDS, FILES_AND_TEXT, SYSTEM, NETWORK, PACKAGES, DEVELOPMENT, SERVICES].join(' ').split(/\s+/),
])

/** The `3.12` of `python3.12`, and the `.ext4` of `mkfs.ext4`. */
const VARIANT = /(?<=^(python|pip|php|ruby|perl|lua|gcc-|clang-))[\d.]+$|(?<=^(mkfs|fsck))\.\w+$/

/** Without its variant, `gcc-12` is `gcc-`, so a dash at the end is removed too. */
export const isKnownProgram = (word: string): boolean =>
  KNOWN_PROGRAMS.has(word) || KNOWN_PROGRAMS.has(word.replace(VARIANT, '').replace(/-$/, ''))
