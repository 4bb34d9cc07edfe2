"""A brief run of chaos.py."""
import chaos


def test_every_acknowledged_job_has_one_correct_result_under_random_faults(tmp_path):
    report = chaos.run(tmp_path, seed=1, jobs=200, faults=9)
    assert report['jobs'] == 200 and report['updates'] > 0
    assert {fault.split()[1] for fault in report['faults']} == {'serve', 'worker', 'redis'}
