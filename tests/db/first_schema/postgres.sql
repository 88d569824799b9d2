-- A dump of a database of the first schema. Never edit or remake it.
CREATE TABLE public.experiment_jobs (
    experiment_id integer NOT NULL,
    ordinal integer NOT NULL,
    job_id integer NOT NULL
);
CREATE TABLE public.experiments (
    id integer NOT NULL,
    name text NOT NULL,
    command text NOT NULL,
    spec json NOT NULL,
    imported boolean NOT NULL,
    recency integer NOT NULL,
    created_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    cancelled_at timestamp with time zone
);
CREATE SEQUENCE public.experiments_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.experiments_id_seq OWNED BY public.experiments.id;
CREATE TABLE public.heartbeats (
    experiment_id integer NOT NULL,
    worker text NOT NULL,
    refusal text NOT NULL,
    joined_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    seen_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.identity (
    id text NOT NULL
);
CREATE TABLE public.jobs (
    id integer NOT NULL,
    key text NOT NULL,
    method text NOT NULL,
    problem text NOT NULL,
    start text NOT NULL,
    attempt integer NOT NULL,
    repeats integer NOT NULL,
    traced boolean NOT NULL,
    line_search text,
    code text,
    dim bigint,
    max_iter integer,
    gtol double precision,
    ftol double precision,
    time_limit double precision,
    CONSTRAINT positive_dim CHECK ((dim > 0))
);
CREATE SEQUENCE public.jobs_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.jobs_id_seq OWNED BY public.jobs.id;
CREATE TABLE public.orch_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.outcomes (
    job_id integer NOT NULL,
    status text NOT NULL,
    message text NOT NULL,
    solved integer NOT NULL,
    noi bigint,
    nof bigint,
    ge bigint,
    restarts bigint,
    cpu double precision,
    wall double precision,
    f double precision,
    gnorm double precision,
    provenance_id text,
    finished_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    CONSTRAINT known_status CHECK ((status = ANY (ARRAY['converged'::text, 'small_change'::text, 'max_iter'::text, 'time_limit'::text, 'line_search_failed'::text, 'unbounded'::text, 'nonfinite'::text, 'error'::text, 'crashed'::text]))),
    CONSTRAINT solved_is_a_flag CHECK ((solved = ANY (ARRAY[0, 1])))
);
CREATE TABLE public.provenance (
    id text NOT NULL,
    worker text NOT NULL,
    host text NOT NULL,
    cpu_model text NOT NULL,
    platform text NOT NULL,
    versions text NOT NULL,
    fingerprint text NOT NULL,
    command text NOT NULL
);
CREATE VIEW public.results AS
 SELECT e.name AS experiment,
    j.method,
    j.line_search,
    j.problem,
    j.dim,
    j.start,
    COALESCE(o.status,
        CASE
            WHEN (e.cancelled_at IS NULL) THEN 'pending'::text
            ELSE 'cancelled'::text
        END) AS status,
    o.solved,
    o.noi,
    o.nof,
    o.ge,
    o.cpu,
    o.wall,
    o.f,
    o.gnorm,
    o.restarts,
    p.worker,
    o.message,
    o.finished_at,
    j.gtol,
    j.max_iter,
    j.ftol,
    j.time_limit,
    j.code,
        CASE
            WHEN e.imported THEN 1
            ELSE 0
        END AS imported,
    m.ordinal,
    j.id AS job_id,
    o.provenance_id
   FROM ((((public.experiments e
     JOIN public.experiment_jobs m ON ((m.experiment_id = e.id)))
     JOIN public.jobs j ON ((j.id = m.job_id)))
     LEFT JOIN public.outcomes o ON ((o.job_id = j.id)))
     LEFT JOIN public.provenance p ON ((p.id = o.provenance_id)));
CREATE TABLE public.sources (
    experiment_id integer NOT NULL,
    ordinal integer NOT NULL,
    digest text NOT NULL,
    kind text NOT NULL,
    name text NOT NULL,
    text text NOT NULL
);
CREATE TABLE public.traces (
    job_id integer NOT NULL,
    k bigint NOT NULL,
    nof bigint NOT NULL,
    ge bigint NOT NULL,
    f double precision,
    gnorm double precision,
    step double precision
);
ALTER TABLE ONLY public.experiments ALTER COLUMN id SET DEFAULT nextval('public.experiments_id_seq'::regclass);
ALTER TABLE ONLY public.jobs ALTER COLUMN id SET DEFAULT nextval('public.jobs_id_seq'::regclass);
INSERT INTO public.experiment_jobs (experiment_id, ordinal, job_id) VALUES (1, 0, 1);
INSERT INTO public.experiment_jobs (experiment_id, ordinal, job_id) VALUES (1, 1, 2);
INSERT INTO public.experiment_jobs (experiment_id, ordinal, job_id) VALUES (1, 2, 3);
INSERT INTO public.experiment_jobs (experiment_id, ordinal, job_id) VALUES (1, 3, 4);
INSERT INTO public.experiment_jobs (experiment_id, ordinal, job_id) VALUES (2, 0, 1);
INSERT INTO public.experiment_jobs (experiment_id, ordinal, job_id) VALUES (2, 1, 5);
INSERT INTO public.experiments (id, name, command, spec, imported, recency, created_at, cancelled_at) VALUES (1, 'first', 'orch submit --name first', '{"dims": [10]}', false, 1, '2026-12-20 01:52:04.694516+00', NULL);
INSERT INTO public.experiments (id, name, command, spec, imported, recency, created_at, cancelled_at) VALUES (2, 'second', 'orch submit --name second', '{}', false, 2, '2026-12-20 01:52:04.998892+00', '2026-12-20 01:52:05.049953+00');
INSERT INTO public.heartbeats (experiment_id, worker, refusal, joined_at, seen_at) VALUES (1, 'host/0', '', '2026-12-20 01:52:04.955122+00', '2026-12-20 01:52:04.955122+00');
INSERT INTO public.identity (id) VALUES ('800ba87edbd8495d99e46156a8deaa0e');
INSERT INTO public.jobs (id, key, method, problem, start, attempt, repeats, traced, line_search, code, dim, max_iter, gtol, ftol, time_limit) VALUES (1, '01d7c0f69e801f6b51f26878e6e7303e', 'fr', 'power', 'standard', 1, 1, true, 'strong-wolfe', '0000000000000000', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs (id, key, method, problem, start, attempt, repeats, traced, line_search, code, dim, max_iter, gtol, ftol, time_limit) VALUES (2, 'f2e3f1eeb1349b145e49240f04c49976', 'hz', 'power', 'standard', 1, 1, false, 'strong-wolfe', '0000000000000000', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs (id, key, method, problem, start, attempt, repeats, traced, line_search, code, dim, max_iter, gtol, ftol, time_limit) VALUES (3, 'c01ac84c7f01d0266033aac97222d67c', 'dp', 'power', 'standard', 1, 1, false, 'strong-wolfe', '0000000000000000', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs (id, key, method, problem, start, attempt, repeats, traced, line_search, code, dim, max_iter, gtol, ftol, time_limit) VALUES (4, 'aa1f7c8eef6b83f285959c2e7263f5ea', 'htt', 'power', 'standard', 1, 1, false, 'strong-wolfe', '0000000000000000', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs (id, key, method, problem, start, attempt, repeats, traced, line_search, code, dim, max_iter, gtol, ftol, time_limit) VALUES (5, 'a92d6f0b86bcd6ea3b8fcd993bcf7cca', 'cd', 'power', 'standard', 1, 1, false, 'strong-wolfe', '0000000000000000', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.orch_version (version_num) VALUES ('0001');
INSERT INTO public.outcomes (job_id, status, message, solved, noi, nof, ge, restarts, cpu, wall, f, gnorm, provenance_id, finished_at) VALUES (1, 'converged', '', 1, 1, 3, 2, 0, 0.5, 0.75, 0.25, 1e-07, '6cb00b7c5fbf218a', '2026-12-20 01:52:04.890521+00');
INSERT INTO public.outcomes (job_id, status, message, solved, noi, nof, ge, restarts, cpu, wall, f, gnorm, provenance_id, finished_at) VALUES (2, 'unbounded', '', 0, 7, NULL, NULL, NULL, NULL, NULL, '-Infinity', NULL, '6cb00b7c5fbf218a', '2026-12-20 01:52:04.890521+00');
INSERT INTO public.outcomes (job_id, status, message, solved, noi, nof, ge, restarts, cpu, wall, f, gnorm, provenance_id, finished_at) VALUES (3, 'crashed', 'signal 11', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '6cb00b7c5fbf218a', '2026-12-20 01:52:04.890521+00');
INSERT INTO public.provenance (id, worker, host, cpu_model, platform, versions, fingerprint, command) VALUES ('6cb00b7c5fbf218a', 'host/0', 'host', 'Some CPU', 'Linux', '{}', '0000000000000000', 'orch submit');
INSERT INTO public.sources (experiment_id, ordinal, digest, kind, name, text) VALUES (1, 0, '0000000000000000', 'plugin', 'mine.py', '# mine
');
INSERT INTO public.traces (job_id, k, nof, ge, f, gnorm, step) VALUES (1, 0, 1, 1, 4, 2, 0);
INSERT INTO public.traces (job_id, k, nof, ge, f, gnorm, step) VALUES (1, 1, 3, 2, 0.25, 1e-07, 0.5);
SELECT pg_catalog.setval('public.experiments_id_seq', 2, true);
SELECT pg_catalog.setval('public.jobs_id_seq', 5, true);
ALTER TABLE ONLY public.experiment_jobs
    ADD CONSTRAINT experiment_jobs_job_id_experiment_id_key UNIQUE (job_id, experiment_id);
ALTER TABLE ONLY public.experiment_jobs
    ADD CONSTRAINT experiment_jobs_pkey PRIMARY KEY (experiment_id, ordinal);
ALTER TABLE ONLY public.experiments
    ADD CONSTRAINT experiments_name_key UNIQUE (name);
ALTER TABLE ONLY public.experiments
    ADD CONSTRAINT experiments_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.heartbeats
    ADD CONSTRAINT heartbeats_pkey PRIMARY KEY (experiment_id, worker);
ALTER TABLE ONLY public.identity
    ADD CONSTRAINT identity_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_key_attempt_key UNIQUE (key, attempt);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.orch_version
    ADD CONSTRAINT orch_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.outcomes
    ADD CONSTRAINT outcomes_pkey PRIMARY KEY (job_id);
ALTER TABLE ONLY public.provenance
    ADD CONSTRAINT provenance_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sources
    ADD CONSTRAINT sources_pkey PRIMARY KEY (experiment_id, ordinal);
ALTER TABLE ONLY public.traces
    ADD CONSTRAINT traces_pkey PRIMARY KEY (job_id, k);
ALTER TABLE ONLY public.experiment_jobs
    ADD CONSTRAINT experiment_jobs_experiment_id_fkey FOREIGN KEY (experiment_id) REFERENCES public.experiments(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.experiment_jobs
    ADD CONSTRAINT experiment_jobs_job_id_fkey FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.heartbeats
    ADD CONSTRAINT heartbeats_experiment_id_fkey FOREIGN KEY (experiment_id) REFERENCES public.experiments(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.outcomes
    ADD CONSTRAINT outcomes_job_id_fkey FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.outcomes
    ADD CONSTRAINT outcomes_provenance_id_fkey FOREIGN KEY (provenance_id) REFERENCES public.provenance(id);
ALTER TABLE ONLY public.sources
    ADD CONSTRAINT sources_experiment_id_fkey FOREIGN KEY (experiment_id) REFERENCES public.experiments(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.traces
    ADD CONSTRAINT traces_job_id_fkey FOREIGN KEY (job_id) REFERENCES public.outcomes(job_id) ON DELETE CASCADE;
