# Publishes the packages, the images and the repository for Home Assistant's app store from a tag such as v0.1.0.
# This workflow has never run. It needs the repository variable REGISTRY: the host of GitHub's container registry.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        release: [bookworm, trixie]
    steps:
      - uses: actions/checkout@v4
      - name: Check that the tag names this version
        run: grep -F "project(pvgate VERSION ${GITHUB_REF_NAME#v} " CMakeLists.txt
      - name: Build and try everything, on Debian
        env:
          RELEASE: ${{ matrix.release }}
        run: >-
          docker run --rm --privileged --volume "$PWD:/src" --volume /var/tmp --workdir /src "debian:$RELEASE"
          sh -ec "docker/release.sh $RELEASE && tests/packaging/release"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.release }}
          path: build/release

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
      packages: write
    env:
      GH_TOKEN: ${{ github.token }}
      REGISTRY: ${{ vars.REGISTRY }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          path: build/release
          merge-multiple: true
      - name: Name the images
        run: |
          echo "IMAGE=${REGISTRY:?set the repository variable REGISTRY}/${GITHUB_REPOSITORY,,}" >>"$GITHUB_ENV"
          echo "VERSION=${GITHUB_REF_NAME#v}" >>"$GITHUB_ENV"
      - name: Publish the images
        run: |
          buildah login --username "$GITHUB_ACTOR" --password-stdin "$REGISTRY" <<<"$GH_TOKEN"
          buildah manifest create gateway
          for architecture in amd64 arm64; do
            buildah manifest add gateway "docker-archive:build/release/pvgate_${VERSION}_trixie_$architecture.tar"
            app=$(buildah pull --quiet "docker-archive:build/release/pvgate-app_${VERSION}_trixie_$architecture.tar")
            buildah push "$app" "docker://$IMAGE-app-${architecture/arm64/aarch64}:$VERSION"
          done
          for tag in "$VERSION" latest; do buildah manifest push --all gateway "docker://$IMAGE:$tag"; done
      - name: Publish the packages
        run: gh release create "$GITHUB_REF_NAME" --generate-notes build/release/*.deb
      - name: Publish the app store's repository as the branch "apps"
        run: |
          docker/home-assistant/assemble build/apps "$IMAGE"
          export GIT_INDEX_FILE=$PWD/build/index
          git --work-tree build/apps add --all
          parent=()
          if git fetch origin apps; then parent=(-p FETCH_HEAD); fi
          commit=$(git -c "user.name=$GITHUB_ACTOR" -c user.email= commit-tree "${parent[@]}" -m "Publish $VERSION" "$(git write-tree)")
          git push origin "$commit:refs/heads/apps"
