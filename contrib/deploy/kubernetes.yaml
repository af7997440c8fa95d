# kubectl create secret generic netx-sim --from-literal=token=...
# kubectl apply -f contrib/deploy/kubernetes.yaml
apiVersion: v1
kind: ConfigMap
metadata:
  name: netx-sim
data:
  scenario.toml: |
    [[plc]]
    db = { 1 = 256 }
    values = { "DB1.DBW0" = 1234 }
---
# Each pod is a device of its own, so the service balances nothing: netx-sim-0.netx-sim is the first.
apiVersion: v1
kind: Service
metadata:
  name: netx-sim
spec:
  clusterIP: None
  selector: { app: netx-sim }
  ports:
    - { name: netlink, port: 1099 }
    - { name: s7, port: 1102 }
    - { name: control, port: 8099 }
    - { name: netx, port: 50111 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: netx-sim
spec:
  serviceName: netx-sim
  replicas: 2
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app: netx-sim }
  template:
    metadata:
      labels: { app: netx-sim }
    spec:
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, fsGroup: 65532, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: netx-sim
          image: netx-sim # built from the Dockerfile; name it as your cluster finds it
          imagePullPolicy: IfNotPresent
          args: [serve, /etc/netx-sim/scenario.toml, --watch, --listen, 0.0.0.0, --state, /state/netx-sim, --shm-dir, "off", --log-format, json]
          env:
            - name: NETX_SIM_TOKEN
              valueFrom:
                secretKeyRef: { name: netx-sim, key: token }
          ports:
            - { name: control, containerPort: 8099 }
          # The probes ask the daemon, not a device: one that a test has switched off is no failure.
          startupProbe:
            httpGet: { path: /healthz, port: control }
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /healthz, port: control }
          livenessProbe:
            httpGet: { path: /healthz, port: control }
          resources:
            requests: { cpu: 100m, memory: 64Mi }
            limits: { memory: 512Mi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: scenario, mountPath: /etc/netx-sim }
            - { name: state, mountPath: /state }
      volumes:
        - name: scenario
          configMap: { name: netx-sim }
  volumeClaimTemplates:
    - metadata: { name: state }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 1Gi }
