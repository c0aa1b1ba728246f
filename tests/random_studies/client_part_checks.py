"""The checks of the client's part, which the shipped studies share."""

import client_checks


def the_clients_part_has_no_code_name(run):
    return client_checks.no_code_name_is_shown(run.page, run.results)


def the_clients_sentences_are_finished(run):
    return client_checks.every_sentence_is_finished(run.page, run.results)


def the_clients_numbers_are_the_cubes(run):
    return client_checks.the_numbers_are_the_cubes(run.page, run.results)
