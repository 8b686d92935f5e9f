# The official postgres image, with voldiv ready for CREATE EXTENSION:
#
#   docker build --pull --build-arg PG_MAJOR=18 -t voldiv .

ARG PG_MAJOR=18

FROM postgres:${PG_MAJOR} AS build
COPY . /voldiv
RUN /voldiv/packaging/install.sh /staged

FROM postgres:${PG_MAJOR}
COPY --from=build /staged/ /
